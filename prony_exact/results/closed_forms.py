"""The closed form, with powers or with exponentials."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key

import sympy
from flint import fmpq
from sympy import Basic, Expr

from prony_exact.results.coefficients import Coefficients
from prony_exact.results.conjugates import LONG, Conjugates
from prony_exact.results.powers import frequency, grid_power
from prony_exact.roots import SumOverRoots
from prony_exact.roots.polynomials import to_rational
from prony_exact.sampling.grid import Grid

# From a start further out than this many steps, 2**(n - 2000) reads better than 2**n/2**2000.
_NEAR = 20
# Up to this degree, roots without radicals are written out one by one.
_FEW = 4


def anchor_of(grid: Grid) -> list[fmpq]:
    return [a if abs(a / h) > _NEAR else fmpq(0) for a, h in zip(grid.start, grid.step)]


def exponents_of(grid: Grid) -> list[Expr]:
    return [x - to_rational(a) if a else x for x, a in zip(grid.variables, anchor_of(grid))]


def orbit_form(conjugates: Conjugates, grid: Grid, form: str, compact: bool = False) -> Expr:
    """The sum of an orbit's terms; if `compact`, or if they are many, as a sum over roots."""
    coefficients = Coefficients(conjugates, grid, anchor_of(grid))
    term = _with_exponential if form == "exp" else _with_powers
    if not _is_sum_over_roots(conjugates, compact):
        bases = enumerate(conjugates.bases)
        return sympy.Add(*(term(coefficients.at(i), base, grid) for i, base in bases))
    rho, ((_, roots),) = SumOverRoots.rho, conjugates.generators
    base = [conjugates.in_root(conjugates.polynomial(x), rho) for x in conjugates.orbit.base]
    body = term(coefficients.in_root(rho, base), base, grid)
    return SumOverRoots(roots.coefficients, sympy.Lambda(rho, body))


def _is_sum_over_roots(conjugates: Conjugates, compact: bool) -> bool:
    degree = conjugates.stem.degree
    if degree <= 2 or len(conjugates.generators) > 1:
        return False
    return compact or degree > (LONG if conjugates.generators[0][1].explicit else _FEW)


def _axes(base: Sequence[Expr], grid: Grid) -> list[tuple[Expr, Expr, Expr]]:
    axes = zip(base, map(to_rational, grid.step), exponents_of(grid))
    return [(coordinate, h, x) for coordinate, h, x in axes if coordinate not in (0, 1)]


def _with_powers(coefficient: Expr, base: Sequence[Expr], grid: Grid) -> Expr:
    axes = _axes(base, grid)
    plain = all(b.is_Rational and h == 1 and _is_plain_symbol(x) for b, h, x in axes)
    if not (plain and axes and coefficient.is_Rational and coefficient != 1):
        return coefficient * sympy.Mul(*(grid_power(*axis) for axis in axes))
    # The very product that SymPy would build, in a fifth of the time.
    pairs = ((sympy.Integer(b.q), -x) if b.p == 1 else (b, x) for b, _, x in axes)
    powers = (sympy.Pow(*pair, evaluate=False) for pair in pairs)
    return sympy.Mul(coefficient, *sorted(powers, key=cmp_to_key(Basic.compare)), evaluate=False)


def _is_plain_symbol(x: Expr) -> bool:
    return bool(x.is_Symbol and x.assumptions0 == {"commutative": True})


def _with_exponential(coefficient: Expr, base: Sequence[Expr], grid: Grid) -> Expr:
    exponent = sympy.Add(*(frequency(b, h) * x for b, h, x in _axes(base, grid)))
    return coefficient * sympy.exp(exponent)
