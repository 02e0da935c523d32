"""The simple exact number near a float, if there is one that chance does not explain.

Each kind of number is tried in turn. A candidate counts only if all numbers of its kind that are no
more complicated, each with the float's uncertainty around it, cover a tiny share of the line. A
complex float is measured on a line too: it often has a simple real part or modulus, and along such
a curve the candidates are far denser than in the plane.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence

import sympy
from flint import fmpq, fmpz_mat, fmpz_poly
from sympy import Expr

from prony_exact.conversion import primitive, to_rational, written_out
from prony_exact.domains.domain import Domain
from prony_exact.floats.rationals import simplest_between
from prony_exact.roots import Root, enclose, readable_root

DEGREE = 6
_CHANCE = 1e-3
_ROOT_ORDER = 120

# A number, and how many of its kind on one line are as simple.
Candidate = tuple[Expr, float]


def as_complex(number: Expr) -> complex:
    return complex(enclose(number, 192))


def recognise(x: complex, radius: float, generators: Sequence[Expr] = ()) -> Expr | None:
    """A number within `radius` of x: rational, in the field of a generator, or of low degree.

    >>> recognise(1.618033988749895, 1e-15), recognise(3.141592653589793, 1e-15)
    (1/2 + sqrt(5)/2, None)
    """
    if not (cmath.isfinite(x) and 0 < radius < math.inf and abs(x) < 1e30):
        return None
    if abs(x) <= radius:
        return sympy.S.Zero if radius <= _CHANCE else None
    x = x.real if abs(x.imag) <= radius else x
    # Simple numbers thin out towards infinity as they do, after inversion, towards zero.
    width = radius / max(1, abs(x)) ** 2
    most = min(_CHANCE, (radius / abs(x)) ** (1 / 3)) / width
    if most < 1 or radius < 1e-200:
        return None
    for number, rivals in _candidates(x, radius, generators, most):
        if rivals <= most and abs(as_complex(number) - x) <= radius:
            return number
    return None


def _candidates(
    x: complex, radius: float, generators: Sequence[Expr], most: float
) -> Iterator[Candidate]:
    real, imaginary = _simplest(x.real, radius), _simplest(x.imag, radius)
    rivals = (float(min(max(int(real.q), int(imaginary.q)), 10**100)) * max(1, abs(x))) ** 2
    yield to_rational(real) + sympy.I * to_rational(imaginary), rivals
    if abs(abs(x) - 1) <= radius:
        turns = _simplest(cmath.phase(x) / math.pi, radius)
        if turns.q <= _ROOT_ORDER:
            yield sympy.exp(sympy.I * sympy.pi * to_rational(turns)), float(turns.q) ** 2
    for generator in generators:
        yield from _in_field(x, radius, generator)
    for degree in range(2, DEGREE + 1):
        slope = degree * max(1, abs(x)) ** (degree - 1)
        relation = _relation([x**k for k in range(degree + 1)], radius * slope)
        if (rivals := _rivals(relation, x)) <= most:
            for factor, _ in fmpz_poly(relation).factor()[1]:
                yield from ((readable_root(root), rivals) for root in Root.all(factor))


def _in_field(x: complex, radius: float, generator: Expr) -> Iterator[Candidate]:
    """x as p(θ)/(d·q′(θ)) or as p(θ)/d; the first is short for a recurrence's coefficients."""
    domain = Domain([generator])
    q = primitive(domain.numbers.stem.minimal_polynomial(domain.element(generator)))
    if not 2 <= q.degree() <= 2 * DEGREE:
        return
    theta = as_complex(generator)
    for denominator in (written_out(map(int, q.derivative().coeffs()), generator), sympy.S.One):
        scale = as_complex(denominator)
        d, *p = _relation([-x, *(theta**k / scale for k in range(q.degree()))], radius)
        if d:
            number = written_out(p, generator) / (d * denominator)
            yield number, _rivals([d, *p], x) * max(1, abs(scale))


def _simplest(x: float, radius: float) -> fmpq:
    centre, half = fmpq(*x.as_integer_ratio()), fmpq(*radius.as_integer_ratio())
    return simplest_between(centre - half, centre + half)


def _relation(numbers: Sequence[complex], error: float) -> list[int]:
    """Small integers whose combination of the numbers is about `error` times their size, by LLL."""
    size = len(numbers)
    rows = [
        [16 * int(i == j) for j in range(size)] + [round(16 * t / error) for t in (x.real, x.imag)]
        for i, x in enumerate(numbers)
    ]
    return [int(c) // 16 for c in fmpz_mat(rows).lll().tolist()[0][:size]]


def _rivals(relation: Sequence[int], x: complex) -> float:
    """About how many relations are no longer. Keeping to a curve uses up half of the degree."""
    k, length = len(relation), min(math.hypot(*relation), 1e20)
    if x.imag:
        k = (k + 2) // 2
    return math.pi ** (k / 2) / math.gamma(k / 2 + 1) * (length + 0.5) ** k
