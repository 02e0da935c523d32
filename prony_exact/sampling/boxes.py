"""Large rectangular tables of rationals, which are kept as one list of the caller's numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, product
from math import prod
from operator import itemgetter
from typing import Any

import sympy
from flint import fmpq, fmpz

from prony_exact import limits
from prony_exact.algebra.indices import Index

# A smaller table costs too little as a dict to be worth it (1000 × 1000, and noise).
_LARGE = 2048
_RATIONALS = (int, fmpz, fmpq, Fraction)


class Box(Mapping[Index, Any]):
    """The `entries`, integers or FLINT's rationals, at the indices below `shape`, row by row."""

    def __init__(self, shape: Index, entries: Sequence[Any]) -> None:
        self.shape, self.entries = shape, entries

    def position(self, index: Index) -> int:
        """Where an index stands among the entries."""
        position = 0
        for k, length in zip(index, self.shape):
            if not 0 <= k < length:
                raise KeyError(index)
            position = position * length + k
        return position

    def __getitem__(self, index: Index) -> fmpq:
        if len(index) != len(self.shape):
            raise KeyError(index)
        return fmpq(self.entries[self.position(index)])

    def __iter__(self) -> Iterator[Index]:
        return product(*map(range, self.shape))

    def __len__(self) -> int:
        return len(self.entries)

    def corner(self, shape: Index) -> dict[Index, Any]:
        """The samples at the indices below a smaller shape."""
        if shape == self.shape:
            return dict(zip(self, map(fmpq, self.entries)))
        return {index: self[index] for index in product(*map(range, shape))}


def mapped_box(table: Mapping[Index, Any]) -> Box | None:
    """The box for a table whose indices begin at 0, if it is one."""
    shape = tuple(max(map(itemgetter(j), table)) + 1 for j in range(len(next(iter(table)))))
    if prod(shape) != len(table) or not _is_large(shape):
        return None
    return _box(shape, list(map(table.__getitem__, product(*map(range, shape)))))


def nested_box(samples: Any) -> Box | None:
    """The box for nested lists or an array, if they are one."""
    if type(samples).__name__ == "ndarray" and samples.dtype.kind in "iuO":
        return _box(samples.shape, samples.ravel().tolist()) if _is_large(samples.shape) else None
    shape, first = tuple[int, ...](), samples
    while type(first) in (list, tuple) and first and len(shape) <= limits.VARIABLES:
        shape, first = (*shape, len(first)), first[0]
    if not _is_large(shape):
        return None
    entries = [samples]
    for length in shape:
        if not all(type(row) in (list, tuple) and len(row) == length for row in entries):
            return None
        entries = list(chain.from_iterable(entries))
    return _box(shape, entries)


def _is_large(shape: Index) -> bool:
    return 1 < len(shape) <= limits.VARIABLES and _LARGE <= prod(shape) <= limits.SAMPLES


def _box(shape: Index, entries: list[Any]) -> Box | None:
    kinds = set(map(type, entries))
    if kinds == {int}:
        bits = list(map(int.bit_length, entries))
    elif all(kind in _RATIONALS or issubclass(kind, sympy.Rational) for kind in kinds):
        entries = [x if type(x) is fmpq else fmpq(x.numerator, x.denominator) for x in entries]
        bits = list(map(fmpq.height_bits, entries))
    else:
        return None
    is_short = max(bits) <= limits.SAMPLE_BITS and sum(bits) <= limits.TOTAL_SAMPLE_BITS
    return Box(shape, entries) if is_short else None
