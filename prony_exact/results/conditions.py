"""What must not vanish for an answer with parameters to keep its shape."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import sympy
from sympy import Expr

from prony_exact.algebra.orbit import Orbit
from prony_exact.arithmetic.field import Element, horner
from prony_exact.domains.angles import in_angles
from prony_exact.domains.domain import Domain, generic_ball
from prony_exact.domains.primitives import is_algebraic
from prony_exact.errors import InvalidSamples
from prony_exact.results.function import ExponentialPolynomial
from prony_exact.roots import NotEnclosable


def conditions(function: ExponentialPolynomial) -> tuple[Expr, ...]:
    found = {_shortest(factor) for factor in _factors(function) if factor.free_symbols}
    return tuple(sorted((c for c in found if c.is_zero is not False), key=sympy.default_sort_key))


def reject_hidden_relations(function: ExponentialPolynomial) -> None:
    """Constants that were taken for independent must not make a factor vanish in truth."""
    generators = function.domain.generators()
    if all(g.is_Symbol for g in generators) or (
        len(generators) == 1 and _is_transcendental(generators[0])
    ):
        return
    for factor in _factors(function):
        try:
            vanishes = all(
                generic_ball(factor, prec, direction).contains(0)
                for prec in (64, 512, 8192)
                for direction in (sympy.S.One, 3 * sympy.I - 2)
            )
        except NotEnclosable:
            continue
        if vanishes:
            raise InvalidSamples(
                f"{str(factor)[:200]} seems to be zero by a relation between constants that is not "
                "known here; write the samples with fewer distinct constants"
            )


def _is_transcendental(generator: Expr) -> bool:
    """Whether it is known to be transcendental."""
    base, exponent = generator.as_base_exp()
    return base is sympy.pi or (base is sympy.E and is_algebraic(exponent))


def _factors(function: ExponentialPolynomial) -> set[Expr]:
    """Denominators, and what keeps the bases distinct and nonzero and the multiplicities full."""
    domain, found = function.domain, set[Expr]()
    if domain.functions is None:
        return found
    for orbit in function.orbits:
        stem = orbit.stem
        data = [c for x in (*orbit.base, *orbit.weights.values()) for c in stem.coordinates(x)]
        for c in filter(None, data + stem.minimal.coeffs()):
            found.update(domain.factors(c)[1])
        for x in filter(None, (stem.different, orbit.local_determinant(), *orbit.base)):
            found.update(domain.factors(_norm(orbit, x))[0])
    for pair in combinations(function.orbits, 2):
        fewest = sorted(_differences(domain, *pair), key=len)[:1]
        found.update(*fewest)
    return found


def _norm(orbit: Orbit, element: Element) -> Element:
    """An element of the samples' field that vanishes when a conjugate of this one does."""
    return orbit.stem.minimal_polynomial(element)[0]


def _differences(domain: Domain, one: Orbit, other: Orbit) -> Iterator[list[Expr]]:
    """For each axis that tells two orbits apart, the factors that say so."""
    for x, y in zip(one.base, other.base):
        if value := horner(other.stem.minimal_polynomial(y), x, one.stem.field.zero):
            yield domain.factors(_norm(one, value))[0]


def _shortest(factor: Expr) -> Expr:
    """The factor without what cannot vanish, and in cosines and sines if it is then real."""
    # As a denominator, the factor is turned so that its angles are symmetric.
    turned = sympy.denom(in_angles(1 / factor)) if factor.is_Add else factor
    kept = (f for f in sympy.Mul.make_args(turned) if f.free_symbols and f.func != sympy.exp)
    shortest = sympy.Mul(*kept)
    return factor if turned != factor and shortest.has(sympy.I) else shortest
