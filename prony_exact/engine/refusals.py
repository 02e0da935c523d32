"""Why there is no answer, in words."""

from __future__ import annotations

from collections.abc import Sequence

from prony_exact import limits
from prony_exact.errors import BoundExceeded, LimitExceeded, NotEnoughSamples, PronyError
from prony_exact.sampling.samples import Samples


class Refusal(Exception):
    """There is no answer modulo this prime; `certain` if no other prime could give one."""

    def __init__(self, error: PronyError, certain: bool = False) -> None:
        self.error, self.certain = error, certain


def too_few(samples: Samples, bound: int | None, multiplicity: int | None = None) -> Refusal:
    """The refusal of a table; `multiplicity` is that of a fit that nothing confirms."""
    count, dimension = len(samples.values), samples.grid.dimension
    if count == 1:
        cause = "there is only one"
    elif multiplicity is None:
        cause = f"no fit leaves one of the {count:,} to spare"
    else:
        cause = f"a fit of multiplicity {multiplicity} leaves none of the {count:,} to spare"
    if dimension > 1:
        remedy = (
            "Add samples along every axis (multiplicity r takes more than "
            f"{dimension + 1}r, best on a full box or simplex)"
        )
    elif bound is None:
        remedy = "Add consecutive samples (multiplicity r takes 2r + 1)"
    else:
        remedy = f"Add consecutive samples ({2 * bound:,} are enough for bound={bound})"
    if bound is None:
        remedy += ", or give `bound` if the multiplicity is known"
    return _not_enough(cause, remedy)


def undetermined(samples: Samples, axes: Sequence[int]) -> Refusal:
    """The refusal of a table whose spare samples do not bear on these axes."""
    names = ", ".join(str(samples.grid.variables[axis]) for axis in axes) or "every axis"
    cause = "there is a fit, but the spare samples say nothing about some of its bases"
    return _not_enough(cause, f"Add consecutive samples along {names}")


def _not_enough(cause: str, remedy: str) -> Refusal:
    opening = "the samples are too few, or they are not those of an exponential polynomial"
    return Refusal(NotEnoughSamples(f"{opening}: {cause}. {remedy}"))


def exceeded(limit: int, bound: int | None, certain: bool) -> Refusal:
    """The refusal when the multiplicity is above `limit`, which is `bound` or one of ours."""
    error: PronyError
    if limit == bound:
        error = BoundExceeded(
            f"the samples show a total multiplicity above bound={bound}; raise `bound` or leave "
            "it out. If no bound is enough, they are not those of an exponential polynomial"
        )
    elif limit <= limits.MULTIPLICITY_WITHOUT_BOUND and bound is None:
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
