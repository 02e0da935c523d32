"""From a fit modulo one prime to exact orbits, still unchecked.

Over the rationals the Gröbner basis is far longer than the answer, so it is never lifted. Small
rational bases are read off one prime; otherwise the fractions N/μ are lifted from several.
With parameters they are interpolated, and in a number field they are computed there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from prony_exact.algebra.decomposition import Fractions, NotSeparated, decompose, fractions
from prony_exact.algebra.orbit import Orbit, Sparse
from prony_exact.algebra.separation import Separation, separate, simplified
from prony_exact.arithmetic.field import Element
from prony_exact.arithmetic.interpolation import interpolate
from prony_exact.arithmetic.lifting import Lift, rational_reconstruction
from prony_exact.arithmetic.prime_field import PrimeField
from prony_exact.arithmetic.rationals import QQ
from prony_exact.arithmetic.stem import Stem
from prony_exact.engine.fit import Fit
from prony_exact.engine.image import Image

# More primes in a row than this fail only if the first one was unlucky.
_PATIENCE = 16
# Up to this multiplicity, elimination over a field of parameters is faster than interpolation.
_DIRECT = 3

T = TypeVar("T")


def lift_fit(fit: Fit, prime_field: PrimeField, primes: Iterator[PrimeField]) -> list[Orbit]:
    """The orbits; an `ArithmeticError` means that the prime was unlucky."""
    if not fit.multiplicity:
        return []
    samples = fit.image.samples
    generic = separate(fit.quotient, tuple(prime_field.random_integers(fit.image.dimension, 60)))

    def fractions_in(image: Image, separation: Separation) -> Fractions:
        own = fit if image is fit.image else fit.rebuilt(image)
        return fractions(own.quotient, own.functional, separation)

    if samples.domain.is_rational and (
        orbits := _small_rational_bases(
            _images(fit.image, primes, lambda i: fractions_in(i, generic))
        )
    ):
        return orbits
    simple = simplified(fit.quotient, generic)
    guesses = ways_back(
        fit.image, fit.multiplicity, primes, lambda image: fractions_in(image, simple).entries()
    )
    return decompose(Fractions.of(samples.domain.field, simple, next(guesses)))


def ways_back(
    image: Image,
    multiplicity: int,
    primes: Iterator[PrimeField],
    compute: Callable[[Image], list[Element]],
) -> Iterator[Sequence[Element]]:
    """Guesses at the exact vector that `compute` finds in any image, the cheapest first."""
    samples, field = image.samples, image.samples.domain.field
    if samples.domain.is_rational:
        lift = Lift()
        guesses = _images(image, primes, lambda i: lift.add(compute(i), i.field.prime))
        yield next(guess for guess in guesses if guess is not None)
        return
    if multiplicity > _DIRECT and (
        guess := interpolate(
            field, samples.values.values(), lambda *to: compute(Image(samples, *to))
        )
    ):
        yield guess
    yield compute(Image(samples))


def _images(
    first: Image, primes: Iterator[PrimeField], compute: Callable[[Image], T]
) -> Iterator[T]:
    """The result modulo one prime after another."""
    yield compute(first)
    failures = 0
    for count, prime_field in enumerate(primes, 2):
        first.samples.progress("lifting", count, None)
        try:
            found = compute(Image(first.samples, prime_field))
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
        prime = found.field.prime
        factors = found.field.factor(found.denominator)
        if any(factor.degree() > 1 for factor, _ in factors):
            return None
        weights, bases = {}, {}
        for orbit in decompose(found, factors):
            base: tuple[Any, ...] = tuple(rational_reconstruction(x, prime) for x in orbit.base)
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
