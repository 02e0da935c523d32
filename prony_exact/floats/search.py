"""From floating-point samples to the simplest fit that stays within their error."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain
from math import comb
from typing import Any

import numpy as np
import sympy

from prony_exact import limits
from prony_exact.algebra.indices import Index, hyperbolic_cross, simplex
from prony_exact.errors import BoundExceeded, InvalidSamples, LimitExceeded, NotEnoughSamples
from prony_exact.floats.clusters import groupings
from prony_exact.floats.data import Data
from prony_exact.floats.dnsin import COLUMNS, FloatQuotient, Hankel, hankel_matrices
from prony_exact.floats.least_squares import LeastSquares
from prony_exact.floats.values import checked_tolerance
from prony_exact.sampling.functions import FunctionSamples, variables_of
from prony_exact.sampling.grid import make_grid
from prony_exact.sampling.tables import read_table

_FUNCTION_SAMPLES = 4000
_DRIFT = 1e-2
_SETBACKS, _PATIENT_RANK = 12, 32


@dataclass(frozen=True)
class Estimate:
    fit: LeastSquares
    multiplicities: tuple[int, ...]
    quotient: FloatQuotient


class _FloatSamples(FunctionSamples):
    """Keeps a function's values as they come."""

    def checked(self, index: Index, value: Any) -> Any:
        return value

    def add(self, new: dict[Index, Any]) -> None:
        self.given.update(new)


def search(samples: Any, variables: Any, start: Any, bound: int | None, tolerance: Any) -> Estimate:
    error = None if tolerance is None else float(checked_tolerance(tolerance))
    is_expression = isinstance(samples, sympy.Expr) and not samples.is_Matrix
    if is_expression and not isinstance(samples, sympy.Lambda):
        raise InvalidSamples(
            "the samples are an expression; give a table or a function, such as "
            "sympy.Lambda(n, expression), or use reconstruct(rationalize(expression))"
        )
    if callable(samples) and not isinstance(samples, Mapping):
        grid = make_grid(variables_of(samples, variables, start), start, None)
        return _from_function(_FloatSamples(samples, grid), bound, error)
    return _from_table(*read_table(samples, variables, start, None), bound, error)


def _from_function(samples: _FloatSamples, bound: int | None, tolerance: float | None) -> Estimate:
    """Sample growing simplices until two in a row show the same terms."""
    grid, previous = samples.grid, None
    s = grid.dimension
    degree = 15 if s == 1 else max(3, 10 - s)
    # The cross holds what a simplex can miss, such as binomial(n, 12).
    reach = 2 * min(bound or 0, limits.MULTIPLICITY_WITHOUT_BOUND) + 2
    while comb(degree + s, s) <= _FUNCTION_SAMPLES and degree <= 2 * COLUMNS:
        samples.require(chain(simplex(s, degree), hyperbolic_cross(s, max(reach, degree + 1))))
        try:
            solution = _from_table(grid, dict(samples.given), bound, tolerance)
        except NotEnoughSamples:
            previous = None
        else:
            if previous is not None and _agree(previous, solution):
                return solution
            previous = solution
        degree += max(1, degree // 2 if s <= 3 else degree // 4)
    raise LimitExceeded(
        f"no fit settled within {len(samples.given):,} samples of the function. It may be noisy "
        "(give `tolerance`) or no exponential polynomial; to choose the samples, give a table"
    )


def _agree(one: Estimate, other: Estimate) -> bool:
    if sorted(one.multiplicities) != sorted(other.multiplicities):
        return False
    bases = other.fit.unscaled_bases()
    return all(
        (abs(bases - base) / (1 + abs(base))).max(axis=1).min() < _DRIFT
        for base in one.fit.unscaled_bases()
    )


def _from_table(
    grid: Any, table: Mapping[Index, Any], bound: int | None, tolerance: float | None
) -> Estimate:
    # Wrong candidates overflow, and are then rejected like any other.
    with np.errstate(all="ignore"):
        data, hint = Data(grid, table, tolerance), ""
        affordable = (len(table) - (bound is None)) // (grid.dimension + 1)
        candidates = []
        for hankel in hankel_matrices(data):
            ranks, hint = hankel.ranks(), hint or _noise_hint(hankel)
            if bound is not None and ranks.start > bound:
                raise BoundExceeded(
                    f"the samples show a multiplicity of at least {ranks.start}, above the bound "
                    f"{bound}; raise `bound`, or give their error as `tolerance`{hint}"
                )
            most = min(affordable, hankel.capacity, affordable if bound is None else bound)
            for rank in range(ranks.start, min(ranks.stop, most + 1)):
                candidates.append(hankel.quotient(rank))
                if solution := _of_rank(data, candidates[-1], bound is None, 0):
                    return solution
        # Weak terms make a curved valley, which one step overshoots and the next ones find again.
        for quotient in candidates:
            if len(quotient.one) <= _PATIENT_RANK and (
                solution := _of_rank(data, quotient, bound is None, _SETBACKS)
            ):
                return solution
    within = "rounding error" if tolerance is None else f"{tolerance:g}"
    raise NotEnoughSamples(
        f"no exponential polynomial was found within {within} of the {len(table):,} samples with "
        "any of them to spare: they are too few, noisier than that, or not of this form, or their "
        "terms cannot be told apart at this precision. "
        f"Add samples, or give their error as `tolerance`{hint}"
    )


def _of_rank(
    data: Data, quotient: FloatQuotient, needs_surplus: bool, setbacks: int
) -> Estimate | None:
    for clusters in groupings(quotient):
        bases = np.array([c.base for c in clusters], complex).reshape(-1, data.grid.dimension)
        fit = LeastSquares(
            data, bases, tuple(c.degree for c in clusters), np.ones(bases.shape, bool)
        )
        if len(fit.slots) + bases.size + needs_surplus > len(data.values):
            continue
        if (fit := fit.refined(setbacks)).is_close():
            fit = fit.tidied()
            keys = [[(x.real, x.imag) for x in row] for row in fit.bases.round(7).tolist()]
            order = sorted(range(len(keys)), key=keys.__getitem__)
            degrees = tuple(fit.degrees[i] for i in order)
            ordered = LeastSquares(data, fit.bases[order], degrees, fit.free[order])
            return Estimate(ordered, tuple(clusters[i].multiplicity for i in order), quotient)
    return None


def _noise_hint(hankel: Hankel) -> str:
    """The size of the noise, if the singular values fall steeply onto a floor."""
    singular = hankel.singular[: hankel.capacity]
    gaps = singular[:-1] / np.maximum(singular[1:], hankel.data.noise)
    if not len(gaps) or gaps.max() < 100 or singular[gaps.argmax() + 1] < 100 * hankel.data.noise:
        return ""
    size = singular[gaps.argmax() + 1] * hankel.data.scales.max()
    return f" (the singular values suggest up to {size:.0e})"
