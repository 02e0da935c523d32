"""Multi-indices, term orders, and the index sets of the theory."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from math import comb
from typing import Any

Index = tuple[int, ...]
Order = Callable[[Index], Any]


def grevlex(index: Index) -> Any:
    return sum(index), [-k for k in reversed(index)]


def grlex(index: Index) -> Any:
    return sum(index), index


def lex(index: Index) -> Any:
    return index


def reversed_variables(order: Order) -> Order:
    return lambda index: order(index[::-1])


# Sort keys, all with z1 > z2 > ...
ORDERS: dict[str, Order] = {"grevlex": grevlex, "grlex": grlex, "lex": lex}


def step(index: Index, axis: int, by: int = 1) -> Index:
    """The index moved along one axis."""
    return (*index[:axis], index[axis] + by, *index[axis + 1 :])


def simplex(dimension: int, degree: int) -> Iterator[Index]:
    """Γ: the indices of total degree at most `degree`, in lexicographic order."""
    if not dimension:
        yield ()
        return
    for first in range(degree + 1):
        for rest in simplex(dimension - 1, degree - first):
            yield (first, *rest)


def hyperbolic_cross(dimension: int, size: int) -> Iterator[Index]:
    """Υ: the indices with Π(1 + α_j) ≤ `size`, the union of all lower sets of that size."""
    if not dimension:
        yield ()
        return
    for first in range(size):
        for rest in hyperbolic_cross(dimension - 1, size // (first + 1)):
            yield (first, *rest)


def box(corner: Index) -> Iterator[Index]:
    """The indices from the origin up to `corner`, inclusive."""
    return product(*(range(k + 1) for k in corner))


def lower_closure(indices: Iterable[Index]) -> set[Index]:
    closure, pending = set(), list(indices)
    while pending:
        index = pending.pop()
        if index not in closure:
            closure.add(index)
            pending += (step(index, axis, -1) for axis, k in enumerate(index) if k)
    return closure


def binomial(n: int, k: int) -> int:
    """The polynomial binom(·, k) at any integer."""
    return comb(n, k) if n >= 0 else (-1) ** k * comb(k - n - 1, k)


# Hankel matrices add many indices, so they are packed into integers that add in the same way.
# The radix is odd because a power of two makes their hashes collide.
_RADIX = 6_949_403_065


def pack(index: Index) -> int:
    code = 0
    for k in index:
        code = code * _RADIX + k
    return code


def unpack(code: int, dimension: int) -> Index:
    code += pack((_RADIX // 2,) * dimension)  # which makes every digit nonnegative
    return tuple(code // _RADIX**j % _RADIX - _RADIX // 2 for j in reversed(range(dimension)))
