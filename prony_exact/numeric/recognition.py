"""The simple exact number near a float, if there is one that chance does not explain.

Each kind of number is tried in turn. A candidate counts only if all numbers of its kind that are no
more complicated, each with the float's uncertainty around it, cover a tiny share of the line or
the plane.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence

import sympy
from flint import fmpq, fmpz_mat, fmpz_poly
from sympy import Expr

from prony_exact.numeric.rationals import simplest_between
from prony_exact.roots import Root, enclose, readable_root
from prony_exact.roots.polynomials import to_rational

DEGREE = 6
_CHANCE = 1e-3
_ROOT_ORDER = 120

# A number, and how many of its kind are as simple.
Candidate = tuple[Expr, float]


def as_complex(number: Expr) -> complex:
    return complex(enclose(number, 192))


def recognise(x: complex, radius: float, fields: Sequence[Expr] = ()) -> Expr | None:
    """A number within `radius` of x: rational, in the field of one of `fields`, or of low degree.

    >>> recognise(1.618033988749895, 1e-15), recognise(3.141592653589793, 1e-15)
    (1/2 + sqrt(5)/2, None)
    """
    if not (cmath.isfinite(x) and 0 < radius < math.inf and abs(x) < 1e30):
        return None
    if abs(x) <= radius:
        return sympy.S.Zero if radius <= _CHANCE else None
    is_real = abs(x.imag) <= radius
    x = x.real if is_real else x
    # Simple numbers thin out towards infinity as they do, after inversion, towards zero.
    width = radius / max(1, abs(x)) ** 2
    threshold = min(_CHANCE, (radius / abs(x)) ** (1 / 3))
    for number, rivals in _candidates(x, radius, is_real, fields):
        # Complex numbers of simple kinds crowd on the imaginary axis and the unit circle.
        on_curve = is_real or abs(x.real) <= radius or abs(abs(x) - 1) <= radius
        chance = math.sqrt(rivals) * width if on_curve else 0.0
        chance = max(chance, rivals * (width if is_real else width**2))
        if chance <= threshold and abs(as_complex(number) - x) <= radius:
            return number
    return None


def _candidates(
    x: complex, radius: float, is_real: bool, fields: Sequence[Expr]
) -> Iterator[Candidate]:
    real, imaginary = _simplest(x.real, radius), _simplest(x.imag, radius)
    height = float(
        max(abs(real.p), real.q) * (1 if is_real else max(abs(imaginary.p), imaginary.q))
    )
    yield to_rational(real) + sympy.I * to_rational(imaginary), min(height, 1e100) ** 2
    if abs(abs(x) - 1) <= radius:
        turns = _simplest(cmath.phase(x) / math.pi, radius)
        if turns.q <= _ROOT_ORDER:
            yield sympy.exp(sympy.I * sympy.pi * to_rational(turns)), float(turns.q) ** 4
    for generator in fields:
        yield from _in_field(x, radius, generator)
    for degree in range(2, DEGREE + 1):
        yield from _of_degree(x, radius, degree)


def _simplest(x: float, radius: float) -> fmpq:
    centre, half = fmpq(*x.as_integer_ratio()), fmpq(*radius.as_integer_ratio())
    return simplest_between(centre - half, centre + half)


def _relation(numbers: Sequence[complex], error: float) -> list[int]:
    """Small integers whose combination of the numbers is about `error` times their size, by LLL."""
    size = len(numbers)
    rows = [
        [
            *(16 * int(i == j) for j in range(size)),
            *(round(16 * t / error) for t in (x.real, x.imag)),
        ]
        for i, x in enumerate(numbers)
    ]
    return [int(c) // 16 for c in fmpz_mat(rows).lll().tolist()[0][:size]]


def _rivals(relation: Sequence[int]) -> float:
    """About how many relations of this length are no longer, up to sign."""
    k, length = len(relation), min(math.hypot(*relation), 1e30)
    return math.pi ** (k / 2) / math.gamma(k / 2 + 1) * (length + 0.5) ** k / 2


def _of_degree(x: complex, radius: float, degree: int) -> Iterator[Candidate]:
    slope = degree * max(1, abs(x)) ** (degree - 1)
    relation = _relation([x**k for k in range(degree + 1)], radius * slope)
    # More rivals than this can never pass, so the roots need not be isolated.
    if _rivals(relation) * (radius / max(1, abs(x)) ** 2) ** (2 if x.imag else 1) > _CHANCE:
        return
    for factor, _ in fmpz_poly(relation).factor()[1]:
        for root in Root.all(factor):
            if abs(as_complex(root) - x) <= radius:
                yield readable_root(root), degree * _rivals(relation)


def _in_field(x: complex, radius: float, generator: Expr) -> Iterator[Candidate]:
    """x as p(θ)/(d·q′(θ)) or as p(θ)/d; the first is short for a recurrence's coefficients."""
    if isinstance(generator, Root):
        q = generator.polynomial
        different = sum(int(c) * generator**k for k, c in enumerate(q.derivative().coeffs()))
        degree, denominators = q.degree(), [different, sympy.S.One]
    else:
        degree, denominators = _degree(generator), [sympy.S.One]
    if not 2 <= degree <= 2 * DEGREE:
        return
    theta = as_complex(generator)
    for denominator in denominators:
        scale = as_complex(denominator)
        d, *p = _relation([-x, *(theta**k / scale for k in range(degree))], radius)
        if d:
            number = sum(c * generator**k for k, c in enumerate(p)) / (d * denominator)
            # For a real θ all candidates are real, and for a real x only a line of them counts.
            yield number, 4 * _rivals([d, *p]) * max(1, abs(scale))


def _degree(number: Expr) -> int:
    from prony_exact.domains.domain import Domain

    return int(Domain([number]).numbers.degree)
