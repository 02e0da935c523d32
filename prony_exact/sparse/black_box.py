"""The caller's function or expression, as a map from rational points to rationals."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

import sympy
from flint import fmpq

from prony_exact import limits
from prony_exact.errors import InvalidSamples, LimitExceeded, PronyError
from prony_exact.sampling.expressions import expression_function
from prony_exact.sampling.functions import variables_of
from prony_exact.sampling.values import exact_value
from prony_exact.sparse.exact_number import ExactNumber, Unreduced


def black_box_of(black_box: Any, variables: Any) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    if isinstance(black_box, sympy.Poly):
        black_box = black_box.as_expr()
    if isinstance(black_box, sympy.Expr) and not isinstance(black_box, sympy.Lambda):
        function = expression_function(black_box, variables)
        symbols = function.variables
        return lambda *x: _substituted(function.expression, dict(zip(symbols, x))), symbols
    if not callable(black_box):
        raise InvalidSamples(
            f"the black box is {black_box!r:.40}; give a function or a SymPy expression"
        )
    return black_box, variables_of(black_box, variables)


def _substituted(expr: sympy.Expr, point: dict[sympy.Symbol, Any]) -> Any:
    if expr in point or not expr.args:
        return point.get(expr, expr)
    operation: Any = {sympy.Add: sum, sympy.Mul: prod, sympy.Pow: lambda pair: pow(*pair)}.get(
        expr.func
    )
    if operation is None:
        return expression_function(expr, tuple(point))(*(x._sympy_() for x in point.values()))
    return operation([_substituted(argument, point) for argument in expr.args])


def value_at(function: Callable[..., Any], point: Sequence[fmpq], power: int) -> Unreduced:
    """The value at a power of a point with coordinates other than 0 and 1."""
    value = function(*(ExactNumber(fmpq(1), {int(x.p): power, int(x.q): -power}) for x in point))
    if isinstance(value, ExactNumber):
        return _within_limit(value.unreduced())
    name = "(" + ", ".join(f"{x}**{power}" if power > 1 else str(x) for x in point) + ")"
    value = exact_value(value, name)
    if type(value) is not fmpq and type(value := exact_value(value.expand(), name)) is not fmpq:
        raise not_laurent(f"its value at {name} is not a rational number")
    return value.p, value.q


def _within_limit(value: Unreduced) -> Unreduced:
    if length_of(value) > limits.SAMPLE_BITS:
        raise LimitExceeded(
            f"a value of the black box is longer than the limit of {limits.SAMPLE_BITS:,} bits; "
            "either it is not a Laurent polynomial, or its degree must be lowered"
        )
    return value


def length_of(value: Unreduced) -> int:
    return max(part.bit_length() for part in value)


def not_laurent(reason: str) -> PronyError:
    return InvalidSamples(
        f"the black box is not a Laurent polynomial with rational coefficients: {reason}. "
        "Clear its denominators, name each of its symbols as a variable, and do not round: "
        "it is also called with fractions, which int() and // cut off"
    )
