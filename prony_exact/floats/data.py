"""Floating-point samples, rescaled so that all have about the same error."""

from __future__ import annotations

import cmath
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
from sympy import Expr

from prony_exact.algebra.indices import Index, step
from prony_exact.errors import InvalidSamples
from prony_exact.floats.values import precision_of, stored_value
from prony_exact.sampling.grid import Grid
from prony_exact.sampling.values import exact_value, name_of

Array = Any
EPSILON = 2.0**-52
# Units in the last place that computing a sample may cost, apart from one for each step.
_ROUNDINGS = 16


class Data:
    """`values` are the samples divided by `size`·`growth`^α; their error is at most `noise`."""

    def __init__(self, grid: Grid, table: Mapping[Index, Any], tolerance: float | None) -> None:
        self.grid, self.table, self.tolerance = grid, table, tolerance
        self.indices = sorted(table, key=lambda index: (sum(index), index))
        self.positions = {index: k for k, index in enumerate(self.indices)}
        self.alpha = np.array(self.indices)
        raw = np.array([_double(table[i], grid.point(i)) for i in self.indices])
        self.is_real = not raw.imag.any()
        bits = min(precision_of(value) or 53 for value in table.values())
        self.unit = max(EPSILON, 2.0 ** (1 - bits))
        reach = int(self.alpha.sum(axis=1).max())
        rounding = max(
            2 * self.unit, min(self.unit * _ROUNDINGS, 1e-6), EPSILON * (_ROUNDINGS + 2 * reach)
        )
        # A rounded base leaves errors that look like a signal and never show in a misfit.
        self.least_noise = 2 * self.unit + EPSILON * reach / 2
        self.rounding = rounding
        floor = (tolerance or 0.0) / rounding
        self.growth = self._growth(np.maximum(abs(raw), floor))
        powers = np.prod(self.growth**self.alpha, axis=1)
        if not (np.isfinite(powers).all() and powers.min() > 1e-300):
            self.growth, powers = np.ones(grid.dimension), np.ones(len(raw))
        size = float(abs(raw / powers).max()) or 1.0
        self.size, self.scales = size, size * powers
        self.values = (raw.real if self.is_real else raw) / self.scales
        self.noise = max(rounding, (tolerance or 0.0) / float(self.scales.min()))
        self.allowed = 2 * np.maximum(rounding * self.scales, tolerance or 0.0)

    def near_maximum(self, sizes: Array) -> Array:
        """The largest size at each index and next to it."""
        largest = sizes
        for axis, by in product(range(self.grid.dimension), (-1, 1)):
            near = [self.positions.get(step(i, axis, by), k) for k, i in enumerate(self.indices)]
            largest = np.maximum(largest, sizes[near])
        return largest

    def _growth(self, sizes: Array) -> Array:
        """The rate along each axis of the samples' envelope, which passes over their zeros."""
        # A sample far below its neighbours has cancelled.
        kept = (sizes > 1e-6 * self.near_maximum(sizes)) & (sizes > 0)
        if kept.sum() < 2:
            return np.ones(self.grid.dimension)
        centred, logs = self.alpha[kept] - self.alpha[kept].mean(axis=0), np.log(sizes[kept])
        return np.exp(np.linalg.lstsq(centred, logs - logs.mean(), rcond=None)[0])

    def exact_samples(self) -> list[Expr]:
        return [stored_value(self.table[index]) for index in self.indices]


def _double(value: Any, point: tuple[Any, ...]) -> complex:
    if not isinstance(value, float | complex):
        stored = stored_value(value)
        if stored is None:
            exact_value(value, point)  # says what is wrong with it
        if stored is None or not stored.is_number:
            raise InvalidSamples(
                f"the sample at index {name_of(point)} is {value!r:.40}; approximate needs "
                "numbers, and reconstruct takes symbols"
            )
        value = stored
    double = complex(value)
    if not cmath.isfinite(double):
        raise InvalidSamples(
            f"the sample at index {name_of(point)} is not finite in double precision; "
            "leave it out by using a dict from indices to values, or rescale the samples"
        )
    return double
