"""The rows of a Hankel matrix that a set of indices has for given columns."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Iterator
from functools import reduce
from math import comb, prod
from typing import TypeVar

from prony_exact.algebra.indices import Index, pack, pack_all

T = TypeVar("T")


class Rows:
    """The packed α with α + β in the table for some columns β, and a cache for each further one."""

    def __init__(
        self,
        codes: list[int],
        table: Container[int],
        extent: Callable[[Index], Index] | None,
        reach: Index = (),
    ) -> None:
        self.codes, self._table, self._extent, self._reach = codes, table, extent, reach
        self._next = dict[Index, "Rows | None"]()

    @classmethod
    def of(cls, indices: Collection[Index], codes: list[int] | None = None) -> Rows:
        """All of these indices, in their order. Pass them packed too, if that is done."""
        codes = codes or pack_all(indices)
        return cls(codes, set(codes), _extent(indices))

    def having(self, monomials: Iterable[Index]) -> Rows:
        return reduce(Rows.also, monomials, self)

    def also(self, monomial: Index) -> Rows:
        if monomial not in self._next:
            self._next[monomial] = self._narrowed(monomial)
        return self._next[monomial] or self

    def _narrowed(self, monomial: Index) -> Rows | None:
        reach, column, table = self._reach, pack(monomial), self._table
        if self._extent:
            extent = self._extent(monomial)
            if (reach := tuple(map(max, reach or extent, extent))) == self._reach:
                return None
        return Rows([r for r in self.codes if r + column in table], table, self._extent, reach)


def heads(items: list[T], length: int) -> Iterator[list[T]]:
    """Ever longer beginnings of a list, the last being all of it."""
    while 2 * length < len(items):
        yield items[:length]
        length *= 4
    yield items


def _extent(indices: Collection[Index]) -> Callable[[Index], Index] | None:
    """All that a column's rows depend on: its degrees in a box, its total degree in a triangle."""
    axes = list(zip(*indices))
    if not axes or min(map(min, axes)) < 0:
        return None
    if len(indices) == prod(max(axis) + 1 for axis in axes):
        return tuple
    if len(indices) == comb(max(map(sum, indices)) + len(axes), len(axes)):
        return lambda index: (sum(index),)
    return None
