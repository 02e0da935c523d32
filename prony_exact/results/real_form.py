"""The closed form of real samples without I: each conjugate pair as ρ^n times a cosine and a sine.

A real function is the sum of its terms' real parts, and conjugate terms have the same real part.
Parameters count as real here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache

import sympy
from sympy import Expr, I

from prony_exact.algebra.indices import hyperbolic_cross
from prony_exact.arithmetic.rationals import QQ
from prony_exact.domains.angles import in_angles
from prony_exact.domains.domain import Domain, generic_ball, is_zero
from prony_exact.domains.primitives import is_algebraic
from prony_exact.errors import PronyError
from prony_exact.results.closed_forms import anchor_of, exponents_of
from prony_exact.results.coefficients import Coefficients
from prony_exact.results.function import ExponentialPolynomial
from prony_exact.results.powers import grid_power, rational_power
from prony_exact.roots import AtRoot, NotEnclosable, ParametricRoot, Root, principal_log
from prony_exact.roots.polynomials import to_rational
from prony_exact.sampling.grid import Grid


def real_form(function: ExponentialPolynomial) -> Expr:
    _require_real(function)
    grid, terms = function.grid, []
    for conjugates in function.conjugates:
        coefficients = Coefficients(conjugates, grid, anchor_of(grid))
        for i, base in enumerate(conjugates.bases):
            side = next(filter(None, map(_side, base)), 0)
            if side >= 0:
                terms.append(_real_part(coefficients, i, base, grid) * (1 + side))
    return sympy.Add(*terms)


def _require_real(function: ExponentialPolynomial) -> None:
    if function.domain.field is QQ:
        return
    # The imaginary part has at most twice the multiplicity, so it vanishes if it does here.
    cross = list(hyperbolic_cross(function.grid.dimension, 2 * function.multiplicity))
    if not all(is_zero(_conjugate(value) - value) for value in function.values(cross)):
        raise PronyError('the samples are not all real, so use form="power" or form="exp"')


def _with_real_symbols(operation: Callable[[Expr], Expr], expr: Expr) -> Expr:
    real = {s: sympy.Dummy(real=True) for s in expr.free_symbols if not s.is_real}
    return operation(expr.xreplace(real)).xreplace({dummy: s for s, dummy in real.items()})


def _conjugate(expr: Expr) -> Expr:
    """The conjugate, where symbols and functions of them that do not hold I are real."""
    if expr.is_number and is_algebraic(expr):
        return sympy.conjugate(expr)
    if not expr.has(I, Root):
        return expr
    return expr.func(*map(_conjugate, expr.args))


@lru_cache(maxsize=1024)
def _side(coordinate: Expr) -> int:
    """0 for a real number, and otherwise a sign that is opposite for its conjugate."""
    if isinstance(coordinate, ParametricRoot) or _conjugate(coordinate) == coordinate:
        return 0
    for prec in (64, 512, 4096):
        try:
            imaginary = generic_ball(coordinate, prec).imag
        except NotEnclosable:
            break
        if imaginary > 0 or imaginary < 0:
            return 1 if imaginary > 0 else -1
        if prec == 512 and is_zero(_conjugate(coordinate) - coordinate):
            return 0
    raise PronyError(f'whether the base {coordinate} is real is not known; use form="power"')


def _real_part(
    coefficients: Coefficients, conjugate: int, base: Sequence[Expr], grid: Grid
) -> Expr:
    size, angle = sympy.S.One, sympy.S.Zero
    for coordinate, a, h, x in zip(base, grid.start, grid.step, exponents_of(grid)):
        step = to_rational(h)
        if coordinate == 0:
            continue
        # Off the integers, a power of a negative number is not real.
        if _side(coordinate) or (coordinate.is_negative and (h != 1 or a.q != 1)):
            modulus, argument = _polar(coordinate)
            size, angle = size * grid_power(modulus, step, x), angle + argument * x / step
        else:
            size *= grid_power(coordinate, step, x)
    parts = [(m, *_parts(c)) for m, c in coefficients.by_monomial(conjugate).items()]
    real = sympy.Add(*(monomial * c for monomial, c, _ in parts))
    imaginary = sympy.Add(*(monomial * c for monomial, _, c in parts))
    return size * real * sympy.cos(angle) - size * imaginary * sympy.sin(angle)


def _polar(coordinate: Expr) -> tuple[Expr, Expr]:
    """A real factor and an angle; with parameters, the factor may be negative."""
    if isinstance(coordinate, Root):
        return sympy.Abs(coordinate), sympy.arg(coordinate, evaluate=False)
    factors = sympy.Mul.make_args(coordinate)
    rest = sympy.Mul(*(f for f in factors if f.free_symbols and not f.has(I)))
    rotation = coordinate / rest
    if rotation.has(sympy.exp) and not any(f.is_Add for f in sympy.Mul.make_args(rotation)):
        log_modulus, argument = _parts(principal_log(rotation))
        return rest * sympy.exp(log_modulus), argument
    real, imaginary = _parts(rotation)
    square = (real**2 + imaginary**2).expand()
    argument = principal_log(rotation).coeff(I) if rotation.is_number else sympy.S.Zero
    if argument == 0 or argument.has(I):
        argument = sympy.atan2(imaginary, real)
    return rest * rational_power(square, sympy.S.Half), argument


def _parts(number: Expr) -> tuple[Expr, Expr]:
    """The real and the imaginary part."""
    if _conjugate(number) == number:
        return number, sympy.S.Zero
    if number.has(Root, AtRoot):
        return sympy.re(number, evaluate=False), sympy.im(number, evaluate=False)
    if number.has(sympy.exp) and not is_algebraic(number):
        with suppress(PronyError):
            parts = [(number + _conjugate(number)) / 2, (_conjugate(number) - number) * I / 2]
            domain = Domain(parts)
            real, imaginary = (in_angles(domain.to_sympy(domain.element(x))) for x in parts)
            if not (real.has(I) or imaginary.has(I)):
                return real, imaginary
    real, imaginary = _with_real_symbols(lambda x: sympy.Tuple(*x.as_real_imag()), number)
    return _tidy(real), _tidy(imaginary)


def _tidy(expr: Expr) -> Expr:
    return min(expr.expand(), expr, key=sympy.count_ops)
