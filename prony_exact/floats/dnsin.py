"""The Prony ideal and its quotient ring by orthogonal decompositions.

One SVD compresses the columns of a Hankel matrix to coordinates in the quotient ring. The tables
come from all those columns at once, which is far more accurate than from the first few. Then,
degree by degree, the kernel of the columns gives the H-basis and its complement the normal space.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from operator import add
from random import Random

import numpy as np

from prony_exact.algebra.indices import Index, simplex, step
from prony_exact.floats.data import Array, Data

COLUMNS = 300
_ROWS = 1200


@dataclass(frozen=True)
class GradedBases:
    ideal: list[dict[Index, complex]]
    normal: list[dict[Index, complex]]
    tables: list[Array]


@dataclass(frozen=True)
class FloatQuotient:
    """The `tables` of the rescaled variables, with a relative `error`, and the class of `one`."""

    tables: list[Array]
    one: Array
    error: float
    growth: Array

    def graded_bases(self) -> GradedBases:
        dimension, size = len(self.tables), len(self.one)
        monomials, classes = [(0,) * dimension], {(0,) * dimension: self.one}
        ideal: list[dict[Index, complex]] = []
        normal: list[dict[Index, complex]] = []
        kernel, rank, images = np.zeros((0, 0)), 0, []
        for degree in count():
            lower = monomials if degree else []
            forms = [m for m in simplex(dimension, degree) if sum(m) == degree]
            monomials = lower + forms
            for m in forms if degree else ():
                axis = next(j for j, k in enumerate(m) if k)
                classes[m] = self.tables[axis] @ classes[step(m, axis, -1)]
            scaled = np.array([classes[m] for m in monomials]).T
            # The rank is decided where the columns are alike in size, and must grow until full.
            seen = _rank(scaled, self.error**0.75)
            before, rank = rank, min(size, max(seen, rank + 1))
            columns = scaled * np.prod(self.growth ** np.array(monomials), axis=1)
            known = _multiples(kernel, lower, monomials)
            kernel = _null_space(columns, rank)
            fresh = known.conj().T @ kernel
            new = kernel @ _null_space(fresh, _rank(fresh, self.error**0.5))
            ideal += _polynomials(new, monomials)
            if rank == before:
                break
            complement = _null_space(kernel[len(lower) :].conj().T, len(forms) - (rank - before))
            normal += _polynomials(complement, forms)
            images.append(columns[:, len(lower) :] @ _normalised(complement))
        basis = np.hstack(images) if images else np.zeros((0, 0))
        tables = [g * np.linalg.solve(basis, t @ basis) for g, t in zip(self.growth, self.tables)]
        return GradedBases(ideal, normal, tables)


def _rank(matrix: Array, relative: float) -> int:
    if not matrix.size:
        return 0
    singular = np.linalg.svd(matrix, compute_uv=False)
    return int((singular > relative * singular[0]).sum())


def _null_space(matrix: Array, rank: int) -> Array:
    if not matrix.size:
        return np.eye(matrix.shape[1])
    return np.linalg.svd(matrix)[2][rank:].conj().T


def _multiples(kernel: Array, lower: list[Index], monomials: list[Index]) -> Array:
    """The ideal's elements of lower degree, and their products with each variable."""
    position = {m: k for k, m in enumerate(monomials)}
    blocks = []
    for shift in simplex(len(monomials[0]), 1):
        block = np.zeros((len(monomials), kernel.shape[1]), kernel.dtype)
        block[[position[tuple(map(add, m, shift))] for m in lower]] = kernel
        blocks.append(block)
    return np.hstack(blocks)


def _normalised(vectors: Array) -> Array:
    """Each column turned so that its last large entry is positive."""
    columns = [v * np.conj(p) / abs(p) for v in vectors.T for p in [v[abs(v) > 1e-8][-1]]]
    return np.array(columns).T


def _polynomials(vectors: Array, monomials: list[Index]) -> list[dict[Index, complex]]:
    return [dict(zip(monomials, v.tolist())) for v in _normalised(vectors).T]


class Hankel:
    """The matrix f(α + β) for β among the `columns` and their neighbours."""

    def __init__(self, data: Data, rows: list[Index], columns: list[Index]) -> None:
        self.data, self._columns = data, columns
        self._position = {m: k for k, m in enumerate(_with_neighbours(columns))}
        rows = _thinned(rows, _ROWS)
        entries = [[data.positions[tuple(map(add, a, b))] for b in self._position] for a in rows]
        matrix = data.values[np.array(entries)]
        _, self.singular, self._right = np.linalg.svd(matrix, full_matrices=False)
        self.capacity = min(len(rows), len(columns))
        self._worst_noise = data.noise * np.sqrt(matrix.size)

    def ranks(self) -> range:
        """From the singular values that noise cannot explain to all that it might not."""
        certain = int((self.singular > self._worst_noise).sum())
        possible = int((self.singular > self.data.noise / 4).sum())
        return range(certain, min(possible, certain + 4) + 1)

    def quotient(self, rank: int) -> FloatQuotient:
        classes = self._right[:rank]

        def shifted(axis: int, by: int) -> Array:
            return classes[:, [self._position[step(m, axis, by)] for m in self._columns]]

        inverse = np.linalg.pinv(shifted(0, 0))
        tables = [shifted(axis, 1) @ inverse for axis in range(self.data.grid.dimension)]
        error = min(self._worst_noise / self.singular[rank - 1], 0.1) if rank else 0.0
        return FloatQuotient(tables, classes[:, 0], float(error), self.data.growth)


def _with_neighbours(columns: list[Index]) -> list[Index]:
    neighbours = (step(m, axis) for m in columns for axis in range(len(m)))
    return list(dict.fromkeys([*columns, *neighbours]))


def hankel_matrices(data: Data) -> Iterator[Hankel]:
    """The most nearly square matrices whose columns are a simplex, cut off to fit the table."""
    extents = data.alpha.max(axis=0)
    shapes = [tuple(np.minimum(e, COLUMNS)) for e in (extents // 2, (extents - 1) // 2, extents)]
    found = {}
    for caps in dict.fromkeys(shapes):
        if best := _squarest(data, caps):
            found[tuple(best[1])] = best
    for rows, columns in sorted(found.values(), key=lambda pair: -min(map(len, pair))):
        yield Hankel(data, rows, columns)


def _squarest(data: Data, caps: Index) -> tuple[list[Index], list[Index]] | None:
    rows, best, best_size = _thinned(data.indices, 2 * _ROWS), None, 0
    layer, columns, seen = [(0,) * len(caps)], list[Index](), set[Index]()
    while layer and len(columns) < min(COLUMNS, len(rows)):
        columns = columns + layer
        for m in set(_with_neighbours(layer)) - seen:
            rows = [a for a in rows if tuple(map(add, a, m)) in data.positions]
            seen.add(m)
        if (size := min(len(rows), len(columns))) > best_size:
            best, best_size = (rows, columns), size
        layer = sorted({step(m, j) for m in layer for j, cap in enumerate(caps) if m[j] < cap})
    return best


def _thinned(rows: list[Index], most: int) -> list[Index]:
    """The first rows and a random choice of the others: a regular stride would alias bases."""
    half = most // 2
    return rows if len(rows) <= most else rows[:half] + Random(0).sample(rows[half:], half)
