"""A SymPy expression as a function to sample."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy
from sympy import Expr, Symbol

from prony_exact import limits
from prony_exact.errors import InexactSample, InvalidSamples, LimitExceeded
from prony_exact.sampling.grid import default_variables, parse_variables
from prony_exact.sampling.values import as_sympy, exact_value, size_in_bits

_RECURRENCES = {sympy.fibonacci: 2, sympy.tribonacci: 3}


@dataclass(frozen=True)
class ExpressionFunction:
    """Picklable, so that an executor can send it to other processes."""

    expression: Expr
    variables: tuple[Symbol, ...]

    def __call__(self, *point: Any) -> Expr:
        return _evaluate(self.expression, dict(zip(self.variables, map(sympy.Rational, point))))


def expression_function(expression: Expr, variables: Any) -> ExpressionFunction:
    free = sorted(expression.free_symbols, key=sympy.default_sort_key)
    if variables is not None:
        symbols = parse_variables(variables, free)
    elif len(free) <= 1:
        symbols = tuple(free) or default_variables(1)
    else:
        raise InvalidSamples(
            f"the expression holds the symbols {', '.join(map(str, free))}; name those that are "
            "indices, in order, as in reconstruct(expr, (n, k))"
        )
    try:
        floats = {x: as_sympy(exact_value(x, symbols)) for x in expression.atoms(sympy.Float)}
    except InexactSample:
        raise InexactSample(
            "the expression holds a floating-point number that is not exact; write it with "
            "sympy.Rational, or pass the expression through rationalize"
        ) from None
    return ExpressionFunction(expression.xreplace(floats), symbols)


def _evaluate(expr: Expr, point: dict[Symbol, Expr]) -> Expr:
    """Substitute, and add finite sums term by term, so that SymPy's summation is not trusted."""
    if expr in point:
        return point[expr]
    if not expr.args or expr.free_symbols.isdisjoint(point):
        return _evaluate_sum(expr, point) if isinstance(expr, sympy.Sum) else expr
    if isinstance(expr, sympy.Sum):
        return _evaluate_sum(expr, point)
    if isinstance(expr, sympy.Piecewise) or hasattr(expr, "bound_symbols"):
        return expr.subs(point)
    arguments = [_evaluate(argument, point) for argument in expr.args]
    if expr.is_Pow and arguments[1].is_Rational and arguments[0] not in (0, 1, -1):
        _check_power(*arguments)
    if expr.func in _RECURRENCES and arguments[0].is_Integer and arguments[0] < 1:
        return _backwards(expr.func, *arguments)
    try:
        return expr.func(*arguments)
    except (ValueError, ZeroDivisionError) as error:
        where = ", ".join(f"{variable} = {value}" for variable, value in point.items())
        raise InvalidSamples(
            f"SymPy has no value for {expr} at {where} ({error}); move `start` past that point"
        ) from None


def _backwards(function: Any, n: Expr, x: Expr = sympy.S.One) -> Expr:
    """SymPy defines these sequences only from 0 or 1 on; their recurrences go on backwards."""
    order = _RECURRENCES[function]
    window = [function(k) if x == 1 else function(k, x) for k in range(1, order + 1)]
    for _ in range(1 - int(n)):
        earlier = window.pop() - sum(x**k * term for k, term in enumerate(window, 1))
        window.insert(0, earlier.expand())
    return window[0]


def _check_power(base: Expr, exponent: Expr) -> None:
    if (size_in_bits(base) - 1) * abs(exponent) > limits.SAMPLE_BITS:
        raise LimitExceeded(
            f"a power in the expression is longer than the limit of {limits.SAMPLE_BITS:,} bits; "
            "an expression that grows so fast is hardly an exponential polynomial"
        )


def _evaluate_sum(total: sympy.Sum, point: dict[Symbol, Expr]) -> Expr:
    *inner, (k, low, high) = total.limits
    low, high = _evaluate(low, point), _evaluate(high, point)
    if not (high - low).is_Integer:
        return total.subs(point)
    if abs(high - low) > limits.TERMS_OF_A_SUM:
        raise LimitExceeded(
            f"a Sum has more terms than the limit of {limits.TERMS_OF_A_SUM:,}; "
            "evaluate it with doit() first, or use a nearer `start`"
        )
    summand = sympy.Sum(total.function, *inner) if inner else total.function
    # SymPy's convention for limits in the wrong order, which keeps sums additive.
    sign, first, count = (
        (1, low, high - low + 1) if high - low >= -1 else (-1, high + 1, low - high - 1)
    )
    return sign * sympy.Add(*(_evaluate(summand, point | {k: first + i}) for i in range(count)))
