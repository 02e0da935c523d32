"""The rational numbers, on FLINT's types."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from prony_exact.arithmetic.field import Element, Field, Matrix, Polynomial, Vectors, filled


class Rationals(Field):
    """Use the one instance, `QQ`."""

    zero, one = fmpq(0), fmpq(1)

    def __call__(self, value: Any) -> fmpq:
        return value if type(value) is fmpq else fmpq(value)

    def poly(self, coefficients: Iterable[Any]) -> fmpq_poly:
        return fmpq_poly(list(coefficients))

    def matrix(self, height: int, width: int, entries: Iterable[Any] = ()) -> Matrix:
        return filled(fmpq_mat(height, width), entries)

    def factor(self, polynomial: Any) -> list[tuple[Polynomial, int]]:
        return [(self.monic(factor), exponent) for factor, exponent in polynomial.factor()[1]]

    def size(self, element: Any) -> int:
        return element.height_bits()

    def polynomial_size(self, polynomial: Any) -> int:
        height = polynomial.numer().height_bits()
        return height * polynomial.length() + polynomial.denom().bit_length()

    def recurrence_of_full_order(self, sequence: Sequence[Element]) -> Polynomial | None:
        """With long terms, FLINT's solver is far faster than Berlekamp–Massey."""
        order = len(sequence) // 2
        hankel = self.stack(sequence[i : i + order] for i in range(order))
        try:
            lower = hankel.solve(self.matrix(order, 1, sequence[order:]))
        except ZeroDivisionError:
            return None
        return self.poly([*(-x for x in lower.entries()), 1])

    def pairings(
        self, left: Vectors, right: Vectors, pairs: Sequence[tuple[Hashable, Hashable]]
    ) -> list[Element]:
        if len(left) < len(right):  # blocks are cut from the longer side, which is stacked once
            return self.pairings(right, left, [(k, i) for i, k in pairs])
        partners = defaultdict(list)
        for i, k in pairs:
            partners[i].append(k)
        products = {}
        for rows, columns in _dense_blocks(partners):
            block = (
                self.stack(left[i] for i in rows)
                * self.stack(right[k] for k in columns).transpose()
            )
            for position, i in enumerate(rows):
                for k in partners[i]:
                    products[i, k] = block[position, columns[k]]
        return [products[pair] for pair in pairs]


def _dense_blocks(partners: dict[Any, list[Any]]) -> Iterator[tuple[list[Any], dict[Any, int]]]:
    """Cover the wanted pairs by rectangles, each one matrix product with little waste."""
    rows: list[Any] = []
    columns: dict[Any, int] = {}
    wanted = 0
    for i in sorted(partners, key=lambda i: -len(partners[i])):
        if len(rows) * len(columns) > 3 * wanted // 2 + 64:
            yield rows, columns
            rows, columns, wanted = [], {}, 0
        rows.append(i)
        wanted += len(partners[i])
        for k in partners[i]:
            columns.setdefault(k, len(columns))
    if rows:
        yield rows, columns


QQ = Rationals()
