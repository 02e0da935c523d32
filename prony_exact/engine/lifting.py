"""From a fit modulo one prime to exact orbits, still unchecked.

Over the rationals the Gröbner basis is far longer than the answer, so it is never lifted. Small
rational bases are read off one prime; otherwise the fractions N/μ are lifted from several.
With parameters they are interpolated, and in a number field they are computed there.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from prony_exact.algebra.decomposition import Fractions, NotSeparated, decompose, fractions
from prony_exact.algebra.orbit import Orbit, Sparse
from prony_exact.algebra.separation import Separation, separate, simplified
from prony_exact.arithmetic.field import Element
from prony_exact.arithmetic.interpolation import DIRECT, Homomorphism, interpolate
from prony_exact.arithmetic.lifting import Lift, rational_reconstruction
from prony_exact.arithmetic.prime_field import PrimeField
from prony_exact.arithmetic.rationals import QQ
from prony_exact.arithmetic.stem import Stem
from prony_exact.engine.fit import Fit
from prony_exact.engine.image import Image

# More primes in a row than this fail only if the first one was unlucky.
_PATIENCE = 16


def lift_fit(fit: Fit, prime_field: PrimeField, primes: Iterator[PrimeField]) -> list[Orbit]:
    """The orbits; an `ArithmeticError` means that the prime was unlucky."""
    if not fit.multiplicity:
        return []
    samples = fit.image.samples
    generic = separate(fit.quotient, tuple(prime_field.random_integers(fit.image.dimension, 60)))
    if samples.domain.field is not QQ:
        return decompose(_over_larger_field(fit, simplified(fit.quotient, generic)))
    return _small_rational_bases(_images(fit, generic, primes)) or decompose(
        _lifted(_images(fit, simplified(fit.quotient, generic), primes))
    )


def _images(fit: Fit, separation: Separation, primes: Iterator[PrimeField]) -> Iterator[Fractions]:
    """The fractions modulo one prime after another."""
    yield _fractions(fit, separation)
    samples, failures = fit.image.samples, 0
    for count, prime_field in enumerate(primes, 2):
        samples.progress("lifting", count, None)
        try:
            found = _fractions(fit.rebuilt(Image(samples, prime_field)), separation)
        except ArithmeticError:
            failures += 1
            if failures > _PATIENCE:
                raise NotSeparated from None
        else:
            failures = 0
            yield found


def _small_rational_bases(images: Iterator[Fractions]) -> list[Orbit] | None:
    """The orbits if every base is rational and short, however long the coefficients are."""
    lift, shape = Lift(), None
    for found in images:
        prime = found.denominator.modulus()
        factors = found.field.factor(found.denominator)
        if any(factor.degree() > 1 for factor, _ in factors):
            return None
        weights, bases = {}, {}
        for orbit in decompose(found, factors):
            base: tuple[Any, ...] = tuple(
                rational_reconstruction(int(x), prime) for x in orbit.base
            )
            if any(x is None for x in base):
                return None
            name = str(base)  # an fmpq is slow to hash
            bases[name] = base
            weights.update({(name, gamma): c for gamma, c in orbit.weights.items()})
        if shape is not None and weights.keys() != set(shape):
            return None
        shape = shape or list(weights)
        if (guess := lift.add((weights[key] for key in shape), prime)) is not None:
            exact: dict[str, Sparse] = {name: {} for name in bases}
            for (name, gamma), c in zip(shape, guess):
                exact[name][gamma] = c
            return [Orbit(Stem(QQ, QQ.poly([-x[0], 1])), x, exact[k]) for k, x in bases.items()]
    return None


def _lifted(images: Iterator[Fractions]) -> Fractions:
    lift = Lift()
    while True:
        found = next(images)
        if (guess := lift.add(found.entries(), found.denominator.modulus())) is not None:
            return found.with_entries(QQ, guess)


def _over_larger_field(fit: Fit, separation: Separation) -> Fractions:
    samples = fit.image.samples
    field = samples.domain.field

    def entries(prime_field: PrimeField, homomorphism: Homomorphism) -> list[Element]:
        return _fractions(
            fit.rebuilt(Image(samples, prime_field, homomorphism)), separation
        ).entries()

    if fit.multiplicity > DIRECT and (
        guess := interpolate(field, samples.values.values(), entries)
    ):
        return _fractions(fit, separation).with_entries(field, guess)
    return _fractions(fit.rebuilt(Image(samples)), separation)


def _fractions(fit: Fit, separation: Separation) -> Fractions:
    return fractions(fit.quotient, fit.functional, separation)
