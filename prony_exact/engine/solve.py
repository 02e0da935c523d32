"""The whole way from samples to checked orbits."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from prony_exact.algebra.evaluation import evaluate
from prony_exact.algebra.indices import Index, grevlex
from prony_exact.algebra.orbit import Orbit
from prony_exact.arithmetic.prime_field import PrimeField, prime_fields
from prony_exact.engine import functions, sequences, tables
from prony_exact.engine.image import Image, Refusal, Unsuitable
from prony_exact.engine.lifting import lift_fit
from prony_exact.errors import PronyError
from prony_exact.sampling.functions import FunctionSamples
from prony_exact.sampling.samples import Samples

_ATTEMPTS = 32


@dataclass(frozen=True)
class Solution:
    """Orbits that match every sample. `basis` is a basis of their quotient ring, if one is known:
    the grevlex normal set modulo a prime."""

    orbits: list[Orbit]
    proved: bool
    basis: list[Index] | None = None


def solve(
    samples: Samples,
    bound: int | None,
    toeplitz: bool = False,
    primes: Iterator[PrimeField] | None = None,
) -> Solution:
    """Try one prime after another until an answer passes the exact check."""
    primes = primes or prime_fields()
    refusals = failures = 0
    while failures < _ATTEMPTS:
        try:
            solution = _attempt(samples, bound, toeplitz, primes)
        except Unsuitable:
            continue
        except Refusal as refusal:
            # An unlucky prime can hide an answer, so a second one must agree.
            refusals += 1
            if refusal.certain or refusals > 1:
                raise refusal.error from None
            continue
        if solution is not None:
            return solution
        failures += 1
    raise PronyError(
        f"no candidate passed the exact check with {_ATTEMPTS} primes; please report these samples"
    )


def _attempt(
    samples: Samples, bound: int | None, toeplitz: bool, primes: Iterator[PrimeField]
) -> Solution | None:
    prime_field = next(primes)
    image = Image(samples, prime_field)
    on_demand = isinstance(samples, FunctionSamples)
    if image.dimension == 1 and (not toeplitz if on_demand else _has_no_holes(samples)):
        return _sequence(image, bound, on_demand, primes)

    # 1. SMILE finds the Gröbner basis and the multiplication tables modulo the prime.
    if on_demand:
        fit, proved = functions.search_function(image, bound, toeplitz), bound is not None
    else:
        fit, proved = tables.search_table(image, bound)

    # 2. Primary decomposition gives each orbit of bases with its weights, exactly.
    try:
        orbits = lift_fit(fit, prime_field, primes)
    except ArithmeticError:
        return None

    # 3. Only the exact check accepts them. No fit has a lower multiplicity than the rank mod p.
    samples.progress("checking", 0, len(samples.values))
    if sum(orbit.degree * orbit.multiplicity for orbit in orbits) != fit.multiplicity:
        return None
    if evaluate(samples.domain.field, orbits, list(samples.values)) != list(
        samples.values.values()
    ):
        return None
    return Solution(orbits, proved, fit.basis.normal_set if fit.basis.order is grevlex else None)


def _has_no_holes(samples: Samples) -> bool:
    return max(samples.values)[0] < len(samples.values)


def _sequence(
    image: Image, bound: int | None, on_demand: bool, primes: Iterator[PrimeField]
) -> Solution | None:
    modular = (sequences.search_function if on_demand else sequences.search_list)(image, bound)
    orbits = sequences.lift_sequence(image.samples, modular, primes)
    if orbits is None:
        return None
    proved = bound is not None and bound + modular.degree() <= len(image.samples.values)
    return Solution(orbits, proved, [(k,) for k in range(modular.degree())])
