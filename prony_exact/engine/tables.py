"""SMILE modulo a prime on a table with any finite index set."""

from __future__ import annotations

from collections.abc import Container, Iterator
from functools import reduce

from prony_exact import limits
from prony_exact.algebra.indices import Index, Order, grevlex, lex, pack, reversed_variables
from prony_exact.algebra.smile import Columns, RankExceeded, RowsExhausted, smile
from prony_exact.arithmetic.field import Matrix, independent_rows
from prony_exact.engine.fit import Fit
from prony_exact.engine.image import Image
from prony_exact.engine.proof import covers_cross
from prony_exact.engine.refusals import exceeded, too_few, undetermined
from prony_exact.engine.support import Support

_SPARE_ROWS = 8
# From this rank on, a matrix costs so much that none is built unless it has rows to spare.
_LARGE = 256
# Once the matrices built have this many entries, no further term order is tried.
_EFFORT = 2_000_000


class _Rows:
    """The rows that a table has for some columns, with a cache for each further column."""

    def __init__(self, codes: list[int], table: Container[int]) -> None:
        self.codes, self._table, self._next = codes, table, dict[Index, "_Rows"]()

    def also(self, monomial: Index) -> _Rows:
        if monomial not in self._next:
            column, table = pack(monomial), self._table
            self._next[monomial] = _Rows([r for r in self.codes if r + column in table], table)
        return self._next[monomial]


class _Hankel(Columns):
    """Column β has the rows α with α + β in the table; unless `thorough`, only the first."""

    def __init__(self, image: Image, thorough: bool, bounded: bool) -> None:
        self.field, self.dimension = image.field, image.dimension
        self._image, self._thorough, self._bounded = image, thorough, bounded
        self._all = _Rows(list(image), image)
        self._last: tuple[list[int], Matrix] = [], self.field.matrix(0, 0)
        self.entries = 0

    def _rows(self, monomials: list[Index]) -> _Rows:
        return reduce(_Rows.also, monomials, self._all)

    def affordable(self, normal: list[Index], batch: list[Index]) -> int:
        rows = self._rows(normal)
        for count, monomial in enumerate(batch):
            if len((rows := rows.also(monomial)).codes) <= len(normal) + count:
                return count or int(self._bounded or len(normal) < _LARGE)
        return len(batch)

    def matrix(self, monomials: list[Index]) -> Matrix:
        self._image.samples.progress("adding monomials", len(monomials), None)
        columns, rows = [pack(monomial) for monomial in monomials], self._rows(monomials).codes
        taken = rows[: len(columns) + _SPARE_ROWS]
        matrix = self._image.hankel(taken, columns)
        if self._thorough and len(taken) < len(rows) and matrix.rank() < len(columns):
            taken, matrix = rows, self._image.hankel(rows, columns)
        self.entries += len(taken) * len(columns)
        self._last = taken, matrix
        return matrix

    def spanning_rows(self) -> list[int]:
        """Rows of the last matrix that span it."""
        rows, matrix = self._last
        return [rows[i] for i in independent_rows(matrix)]

    def confirms(self, monomials: list[Index], height: int, rank: int) -> bool:
        if not self._thorough and height >= rank + 2:
            return True
        # Other monomials of the batch may have cost this one some of its rows.
        return len(self._rows(monomials).codes) == height


def search_table(image: Image, bound: int | None, hasty: bool) -> tuple[Fit, bool, list[int]]:
    """A fit to every sample, whether it is proved, and the axes along which it is untested.

    If `hasty`, the first candidate is tried on a few samples only, and left to the exact check.
    """
    indices = sorted(image.samples.values, key=sum)
    image.load(indices)
    affordable = (len(indices) - 1) // (image.dimension + 1)
    limit = min(affordable if bound is None else bound, limits.MULTIPLICITY_IN_SEVERAL_VARIABLES)
    effort = 0
    for order, thorough in _attempts(image.dimension):
        if effort > _EFFORT:
            break
        hankel = _Hankel(image, thorough, bound is not None)
        try:
            fit = Fit.of(image, smile(hankel, order, limit))
        except RowsExhausted:
            fit = None
        except RankExceeded:
            refusal = exceeded(limit, bound, certain=True)
            if bound is None and limit == affordable:
                refusal.error = too_few(image.samples, bound).error
            raise refusal from None
        effort += hankel.entries
        if fit is None:
            continue
        stride = 1 + len(indices) // 64 if hasty and bound is None and not thorough else 1
        missed = set(fit.misses(indices[::-stride]))
        if bound is not None and _proves(fit, [i for i in indices if i not in missed], bound):
            if missed:
                raise exceeded(bound, bound, certain=False)
            return fit, True, []
        if not missed:
            if fit.multiplicity > affordable:
                raise too_few(image.samples, bound, fit.multiplicity)
            support = Support(fit, indices, hankel.spanning_rows())
            if not support.is_unique():
                raise undetermined(image.samples, support.untested_axes())
            return fit, False, support.untested_axes()
    raise too_few(image.samples, bound)


def first_fit(image: Image, limit: int, thorough: bool) -> Fit | None:
    """SMILE's first candidate, with no regard to samples that it misses or leaves to spare."""
    image.load(list(image.samples.values))
    try:
        return Fit.of(image, smile(_Hankel(image, thorough, bounded=False), grevlex, limit))
    except (RowsExhausted, RankExceeded):
        return None


def _attempts(dimension: int) -> Iterator[tuple[Order, bool]]:
    """The term orders to try, and whether with all rows: a thin table suits only some."""
    yield grevlex, False
    yield grevlex, True
    if dimension > 1:
        yield reversed_variables(grevlex), True
        yield lex, True
        yield reversed_variables(lex), True
    for axis in range(1, dimension - 1):
        yield _lex_ending_with(axis), True


def _lex_ending_with(axis: int) -> Order:
    return lambda index: (*index[:axis], *index[axis + 1 :], index[axis])


def _proves(fit: Fit, agreeing: list[Index], bound: int) -> bool:
    if covers_cross(set(agreeing), fit.image.dimension, bound + fit.multiplicity):
        return True
    # Rows of rank `bound` span the quotient of any function within the bound. If every basis
    # element holds on them, that function has the same ideal, and the same values on a basis.
    leading = list(fit.basis.normal_forms)
    codes = dict.fromkeys(map(pack, agreeing))
    return 0 < bound == fit.multiplicity == len(fit.spanning_rows(codes, leading, bound))
