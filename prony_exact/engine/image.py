"""The samples modulo a prime, and the ways in which an attempt with one prime can end."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from prony_exact import limits
from prony_exact.algebra.indices import Index, pack, unpack
from prony_exact.arithmetic.field import Element, Field, Matrix
from prony_exact.arithmetic.prime_field import PrimeField
from prony_exact.errors import BoundExceeded, LimitExceeded, NotEnoughSamples, PronyError
from prony_exact.sampling.samples import Samples


class Unsuitable(ArithmeticError):
    """The samples have no image modulo this prime, or their field has grown since it was chosen."""


class Refusal(Exception):
    """There is no answer modulo this prime; `certain` if no other prime could give one."""

    def __init__(self, error: PronyError, certain: bool = False) -> None:
        self.error, self.certain = error, certain


class Image(dict[int, Element]):
    """Packed index → sample, in the prime field or else exactly, converted on first use."""

    def __init__(
        self,
        samples: Samples,
        prime_field: PrimeField | None = None,
        homomorphism: Callable[[Element], Element] | None = None,
    ) -> None:
        self.samples, self.dimension = samples, samples.grid.dimension
        self._domain = samples.domain
        self.field: Field = prime_field or samples.domain.field
        self._map = homomorphism or self.field
        if prime_field and not homomorphism:
            try:
                self._map = samples.domain.field.reduction(prime_field)
            except ZeroDivisionError:
                raise Unsuitable from None

    def __missing__(self, code: int) -> Element:
        (self[code],) = self.at([unpack(code, self.dimension)])
        return self[code]

    def at(self, indices: Iterable[Index]) -> list[Element]:
        if self.samples.domain is not self._domain:
            raise Unsuitable
        try:
            return list(map(self._map, map(self.samples.values.__getitem__, indices)))
        except ZeroDivisionError:
            raise Unsuitable from None

    def load(self, indices: Sequence[Index]) -> None:
        self.update(zip(map(pack, indices), self.at(indices)))

    def hankel(self, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        entries = [self[row + column] for row in rows for column in columns]
        return self.field.matrix(len(rows), len(columns), entries)


def too_few(samples: Samples, multiplicity: int | None = None) -> Refusal:
    """The refusal of a table; `multiplicity` is that of a fit that nothing confirms."""
    count, dimension = len(samples.values), samples.grid.dimension
    message = "the samples are too few, or they are not those of an exponential polynomial: "
    if multiplicity is None:
        message += (
            f"no fit leaves one of the {count:,} to spare. " if count > 1 else "there is only one. "
        )
    else:
        message += f"a fit of multiplicity {multiplicity} leaves none of the {count:,} to spare. "
    if dimension == 1:
        message += "Add consecutive samples (multiplicity r takes 2r + 1)"
    else:
        message += (
            "Add samples along every axis (multiplicity r takes more than "
            f"{dimension + 1}r, best on a full box or simplex)"
        )
    return Refusal(NotEnoughSamples(message + ", or give `bound` if the multiplicity is known"))


def exceeded(limit: int, bound: int | None, certain: bool) -> Refusal:
    """The refusal when the multiplicity is above `limit`, which is `bound` or one of ours."""
    error: PronyError
    if limit == bound:
        error = BoundExceeded(
            f"the samples show a total multiplicity above bound={bound}; raise `bound` or leave "
            "it out. If no bound is enough, they are not those of an exponential polynomial"
        )
    elif limit == limits.MULTIPLICITY_WITHOUT_BOUND and bound is None:
        error = LimitExceeded(
            f"the total multiplicity is above {limit}, where the search stops without `bound`. "
            "Either the function is not an exponential polynomial, or it needs a larger `bound`"
        )
    else:
        error = LimitExceeded(
            f"the total multiplicity is above {limit:,}, the limit in several variables or with "
            "missing samples. Either the samples are not those of an exponential polynomial, "
            "or they must be split into smaller problems"
        )
    return Refusal(error, certain)
