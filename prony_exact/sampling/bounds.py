"""An upper bound on an expression's multiplicity, from its structure alone.

The multiplicity is the dimension of the span of a function's shifts. Each rule below bounds it
on the whole grid, negative indices included, so no base is zero; only deltas are bounded from
the start on. Where no rule applies, there is no bound.
"""

from __future__ import annotations

from math import comb, lcm, prod

import sympy
from sympy import Expr, Symbol

from prony_exact import limits
from prony_exact.algebra.indices import lower_closure
from prony_exact.domains.domain import is_zero
from prony_exact.roots import SumOverRoots
from prony_exact.roots.polynomials import to_rational
from prony_exact.sampling.grid import Grid

# For each variable, the first value and the spacing of the values it takes.
Lattice = dict[Symbol, tuple[Expr, Expr]]

_ANY_ARGUMENT = {sympy.exp: 1, sympy.sin: 2, sympy.cos: 2, sympy.sinh: 2, sympy.cosh: 2}
_INTEGER_ARGUMENT = {
    sympy.fibonacci: 2,
    sympy.lucas: 2,
    sympy.tribonacci: 3,
    sympy.chebyshevt: 2,
    sympy.chebyshevu: 2,
}


class _NoRule(Exception):
    pass


def derived_bound(expression: Expr, grid: Grid) -> int | None:
    spacing = zip(map(to_rational, grid.start), map(to_rational, grid.step))
    try:
        return _from_start(expression, dict(zip(grid.variables, spacing)))
    except _NoRule:
        return None


def usable_bound(derived: int | None, claimed: int | None = None) -> int | None:
    """A derived bound is certain, so it goes before the caller's, unless it is too large to use."""
    return derived if derived is not None and derived <= limits.DERIVED_BOUND else claimed


def _from_start(expr: Expr, lattice: Lattice) -> int:
    """A bound that holds from the grid's start on only, which admits `KroneckerDelta`."""
    if not (expr.has(sympy.KroneckerDelta) and _varies(expr, lattice)):
        return _bound(expr, lattice)
    if expr.is_Add or expr.is_Mul:
        return (sum if expr.is_Add else prod)(_from_start(part, lattice) for part in expr.args)
    if isinstance(expr, sympy.KroneckerDelta):
        value, *increments = _linear(expr.args[0] - expr.args[1], lattice)
        if len(moving := [increment for increment in increments if increment]) == 1:
            return max(int(-value / moving[0]), 0) + 1
    if isinstance(expr, SumOverRoots):
        return _over_roots(expr, lattice) * _from_start(expr.body, lattice)
    raise _NoRule


def _over_roots(total: SumOverRoots, lattice: Lattice) -> int:
    """The number of roots, if they are fixed and not zero."""
    if _varies(total.coefficients, lattice) or is_zero(total.coefficients[0]):
        raise _NoRule
    return len(total.coefficients) - 1


def _bound(expr: Expr, lattice: Lattice) -> int:
    variables = [v for v in lattice if v in expr.free_symbols]
    if not variables:
        return 1
    degree = _degree(expr, lattice)
    if degree is None:
        return _by_structure(expr, lattice)
    if degree <= 1:
        return 2
    s = len(variables)
    if s == 1:
        return degree + 1
    # There are dim Π_k derivatives of order up to k, and the others have degree below degree − k.
    k = degree // 2
    dense = comb(k + s, s) + comb(degree - k - 1 + s, s)
    if dense <= 200 and expr.is_polynomial(*variables):
        dense = min(dense, max(1, len(lower_closure(sympy.Poly(expr, *variables).as_dict()))))
    return min(dense, _by_structure(expr, lattice))


def _by_structure(expr: Expr, lattice: Lattice) -> int:
    if expr.is_Add:
        return sum(_bound(term, lattice) for term in expr.args)
    if expr.is_Mul:
        return prod(_bound(factor, lattice) for factor in expr.args)
    if expr.is_Pow:
        return _power(expr.base, expr.exp, lattice)
    if isinstance(expr, sympy.Sum):
        return _sum(expr, lattice)
    if isinstance(expr, SumOverRoots):
        return _over_roots(expr, lattice) * _bound(expr.body, lattice)
    if not expr.args:
        raise _NoRule
    first, *others = expr.args
    if (polynomial := _as_polynomial(expr)) is not None:
        inner = _bound(polynomial[0], lattice)
        return comb(inner + polynomial[1], polynomial[1])
    if any(_varies(argument, lattice) for argument in others):
        raise _NoRule
    if expr.func in _ANY_ARGUMENT:
        return _ANY_ARGUMENT[expr.func] * _exponential(first, lattice)
    if expr.func in _INTEGER_ARGUMENT and _is_integer(first, lattice):
        return _INTEGER_ARGUMENT[expr.func]
    if isinstance(expr, sympy.floor | sympy.ceiling):
        return _period(first, lattice) + 1
    if isinstance(expr, sympy.frac):
        return _period(first, lattice)
    if isinstance(expr, sympy.Mod) and others[0].is_Rational and others[0]:
        return _period(first / others[0], lattice)
    raise _NoRule


def _power(base: Expr, exponent: Expr, lattice: Lattice) -> int:
    if exponent.is_Integer and exponent >= 0:
        # Products of that many shifts: a symmetric power.
        return comb(_bound(base, lattice) + int(exponent) - 1, int(exponent))
    if not _varies(base, lattice):
        if is_zero(base):
            raise _NoRule
        return _exponential(exponent, lattice)
    if exponent.is_Integer and (base.is_Pow or isinstance(base, sympy.exp)):
        inner_base, inner_exponent = base.as_base_exp()
        if not _varies(inner_base, lattice):
            return _power(inner_base, inner_exponent * exponent, lattice)
    raise _NoRule


def _exponential(exponent: Expr, lattice: Lattice) -> int:
    """The bound for c^exponent: the exponent is linear plus periodic functions of linear forms."""
    bound = 1
    for term in sympy.Add.make_args(sympy.expand_mul(exponent)):
        if _degree(term, lattice) in (0, 1):
            continue
        rounded = term.as_independent(*lattice, as_Add=False)[1]
        if not isinstance(rounded, sympy.floor | sympy.ceiling):
            raise _NoRule
        bound *= _period(rounded.args[0], lattice)
    return bound


def _sum(total: sympy.Sum, lattice: Lattice) -> int:
    """The sum is G(high + 1) − G(low), where G sums the summand F from a fixed place.

    The difference in k maps G's shifts onto F's. Its kernel holds functions of the other variables
    that are combinations of F at fixed k: at most F's multiplicity many, and one if F lacks them.
    """
    *inner, (k, low, high) = total.limits
    if not (_is_integer(low, lattice) and _is_integer(high, lattice)):
        raise _NoRule
    summand = sympy.Sum(total.function, *inner) if inner else total.function
    outer = {v: spacing for v, spacing in lattice.items() if v != k}
    multiplicity = _bound(summand, outer | {k: (sympy.S.Zero, sympy.S.One)})
    antidifference = multiplicity + (multiplicity if _varies(summand, outer) else 1)
    return antidifference * max(1, _varies(low, lattice) + _varies(high, lattice))


def _varies(expr: Expr, lattice: Lattice) -> bool:
    return not expr.free_symbols.isdisjoint(lattice)


def _as_polynomial(expr: Expr) -> tuple[Expr, int] | None:
    """The argument and the degree, for a polynomial function such as binomial(·, 3)."""
    if isinstance(expr, sympy.binomial | sympy.ff | sympy.rf):
        argument, degree = expr.args
        if degree.is_Integer and degree >= 0:
            return argument, int(degree)
    return None


def _degree(expr: Expr, lattice: Lattice) -> int | None:
    """An upper bound on the total degree, if the expression is a polynomial in the variables."""
    if not _varies(expr, lattice):
        return 0
    if expr in lattice:
        return 1
    if expr.is_Add or expr.is_Mul:
        degrees = [_degree(argument, lattice) for argument in expr.args]
        known = [degree for degree in degrees if degree is not None]
        return None if len(known) < len(degrees) else max(known) if expr.is_Add else sum(known)
    power = (
        (expr.base, int(expr.exp)) if expr.is_Pow and expr.exp.is_Integer else _as_polynomial(expr)
    )
    if power is None or power[1] < 0 or (inner := _degree(power[0], lattice)) is None:
        return None
    return inner * power[1]


def _linear(expr: Expr, lattice: Lattice) -> list[Expr]:
    """The value at the first point and the increment along each axis, all rational."""
    if _degree(expr, lattice) not in (0, 1):
        raise _NoRule
    first = {v: start for v, (start, _) in lattice.items()}
    value = expr.xreplace(first)
    increments = [expr.xreplace(first | {v: a + h}) - value for v, (a, h) in lattice.items()]
    if not all(number.is_Rational for number in (value, *increments)):
        raise _NoRule
    return [value, *increments]


def _is_integer(expr: Expr, lattice: Lattice) -> bool:
    return all(number.is_Integer for number in _linear(expr, lattice))


def _period(expr: Expr, lattice: Lattice) -> int:
    """How many values a linear function takes modulo 1."""
    return lcm(*(increment.q for increment in _linear(expr, lattice)[1:]))
