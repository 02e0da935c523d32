"""Whether a table pins a fit down.

A surplus of samples does not show that: they may all repeat what one direction says, while another
direction is left open. This is decided modulo the prime, since it can only lead to a refusal.
"""

from __future__ import annotations

from collections.abc import Iterable

from prony_exact.algebra.indices import Index, step
from prony_exact.arithmetic.field import Element
from prony_exact.engine.fit import Fit
from prony_exact.threads import cached_property


class Support:
    """`rows` span the fit's quotient and have a sample for every relation, if there are such."""

    def __init__(self, fit: Fit, indices: list[Index], rows: list[Index] | None) -> None:
        self._fit, self._indices, self._rows = fit, indices, rows
        self._axes = range(fit.image.dimension)
        self._columns = [*fit.basis.normal_set, *fit.basis.normal_forms]

    def is_unique(self) -> bool:
        """Whether no small motion of the bases fits the samples too."""
        if self._rows is not None:  # every relation holds on rows that span
            return True
        return self._rank(self._indices) == self._full_rank

    def untested_axes(self) -> list[int]:
        """The axes whose last samples are needed to fix the bases, and so confirm nothing."""
        if len(self._axes) == 1 or not self._fit.multiplicity:
            return []
        axes = list(self._axes)
        lasts = list(map(max, zip(*self._indices)))
        if self._rows is not None:  # then only the axes that those samples exhaust are in doubt
            axes = [
                j
                for j in axes
                if self._reach(self._rows, j) + self._reach(self._columns, j) >= lasts[j]
            ]
        return [
            j
            for j in axes
            if self._rank([i for i in self._indices if i[j] < lasts[j]]) < self._full_rank
        ]

    @staticmethod
    def _reach(indices: Iterable[Index], axis: int) -> int:
        return max(index[axis] for index in indices)

    @cached_property
    def _tangents(self) -> dict[Index, list[Element]]:
        """z^α and its partial derivatives in the quotient, for α in the table or next to it."""
        indices = {*self._indices, *(step(i, axis) for i in self._indices for axis in self._axes)}
        below = {step(i, axis, -1) for i in indices for axis in self._axes if i[axis]}
        vectors = self._fit.quotient.monomials(indices | below)
        return {
            index: vectors[index].entries()
            + [
                entry
                for axis, k in enumerate(index)
                for entry in (vectors[step(index, axis, -1) if k else index] * k).entries()
            ]
            for index in indices
        }

    @cached_property
    def _full_rank(self) -> int:
        return self._rank(list(self._tangents))

    def _rank(self, indices: list[Index]) -> int:
        return self._fit.image.field.stack(map(self._tangents.__getitem__, indices)).rank()
