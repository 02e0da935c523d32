"""Rows and columns for a Hankel matrix whose entries, and their shifts, are all samples."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import sub
from typing import NamedTuple

from prony_exact.algebra.indices import Index, pack, step

# The search is quadratic in the samples, so it sees only the first ones.
_SAMPLES, _SAMPLES_PER_BASE = 1000, 10
_COLUMNS, _STARTS, _WINDOWS = 32, 8, 3


class Window(NamedTuple):
    """Both by ascending degree. The first column is the index 0."""

    rows: tuple[Index, ...]
    columns: tuple[Index, ...]


def windows(indices: Sequence[Index], size: int) -> list[Window]:
    """A few windows of at least `size` rows and columns, the squarest first."""
    known = set(indices)
    corners = [i for i in indices if all(step(i, j) in known for j in range(len(i)))]
    corners = corners[: max(_SAMPLES, _SAMPLES_PER_BASE * size)]
    if len(corners) < 2 * size - 1:
        return []
    shifts = {tuple(map(sub, i, first)) for first in corners[:_STARTS] for i in corners}
    codes = list(map(pack, corners))
    present = set(codes)
    # For each possible column, the rows that it allows, as bits.
    allowed = {
        b: sum(1 << k for k, a in enumerate(codes) if a + code in present)
        for b in sorted((b for b in shifts if min(b) >= 0), key=_graded)
        for code in [pack(b)]
    }
    origin, *others = allowed
    starts = _STARTS if len(corners) < _SAMPLES // 4 else 1
    likely = sorted(others, key=lambda b: -allowed[b].bit_count())[:starts]
    chains = [_chain(allowed, [origin], size, greedy=False)]
    chains += [_chain(allowed, [origin, b], size, greedy=True) for b in likely]
    found = {
        Window(tuple(a for k, a in enumerate(corners) if rows >> k & 1), _thinned(columns, size))
        for chain in map(list, chains)
        if chain
        for rows, columns in [max(chain, key=lambda x: _merit(x[0].bit_count(), len(x[1])))]
    }
    return sorted(found, key=lambda w: (_merit(*map(len, w)), w), reverse=True)[:_WINDOWS]


def _graded(index: Index) -> tuple[int, Index]:
    return sum(index), index


def _merit(rows: int, columns: int) -> tuple[int, int]:
    return min(rows, columns), rows * columns


def _chain(
    allowed: dict[Index, int], first: list[Index], size: int, greedy: bool
) -> Iterator[tuple[int, list[Index]]]:
    """Ever more columns with their rows: by degree, or always the one that keeps most rows."""
    columns, rows = first, allowed[first[0]] & allowed[first[-1]]
    left = {b: bits for b, bits in allowed.items() if b not in first}
    while rows.bit_count() >= max(size, len(columns) - 1):
        if len(columns) >= size:
            yield rows, columns
        kept = {b: n for b, bits in left.items() if (n := (rows & bits).bit_count()) >= size}
        if not kept:
            return
        best = max(kept, key=kept.__getitem__) if greedy else next(iter(kept))
        columns, rows = [*columns, best], rows & left.pop(best)


def _thinned(columns: list[Index], size: int) -> tuple[Index, ...]:
    """The first columns, for fast decays, and some of the others, for slow ones."""
    columns = sorted(columns, key=_graded)
    half = max(_COLUMNS // 2, 2 * size)
    stride = -(-(len(columns) - half) // half)
    return tuple(columns if stride < 2 else columns[:half] + columns[half:][::-stride][::-1])
