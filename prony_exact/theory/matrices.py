"""Hankel and Toeplitz matrices of samples."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from operator import add, sub
from typing import Any

from flint import fmpq
from sympy import Expr, ImmutableMatrix

from prony_exact import limits
from prony_exact.conversion import to_fmpq, to_rational
from prony_exact.errors import LimitExceeded, NotEnoughSamples, PronyError
from prony_exact.reconstruction import Reconstruction
from prony_exact.sampling.expressions import expression_function, is_expression
from prony_exact.sampling.functions import variables_of
from prony_exact.sampling.grid import default_variables
from prony_exact.sampling.tables import read_table
from prony_exact.sampling.values import Budget, as_sympy, exact_value, name_of, size_in_bits
from prony_exact.theory.arguments import check_length, expression, several

Point = tuple[fmpq, ...]


def hankel(f: Any, A: Any, B: Any, variables: Any = None) -> ImmutableMatrix:
    """The matrix [f(α + β)] with a row for each α in A and a column for each β in B.

    f is a function, a reconstruction, a mapping, a list, or an expression in `variables`.

    >>> hankel([1, 1, 2, 3], range(2), range(3)).tolist()
    [[1, 1, 2], [1, 2, 3]]
    """
    return _sample_matrix(f, A, B, variables, add)


def toeplitz(f: Any, A: Any, B: Any, variables: Any = None) -> ImmutableMatrix:
    """The matrix [f(α − β)], for the same arguments as `hankel`.

    >>> toeplitz(lambda n: n**3, range(2), range(3)).tolist()
    [[0, -1, -8], [1, 0, -1]]
    """
    return _sample_matrix(f, A, B, variables, sub)


def points(given: Any, name: str, dimension: int | None = None) -> list[Point]:
    """An index set. Its entries may be rational, for a grid with a step."""
    if (listed := several(given)) and listed[0] is given:
        raise PronyError(f"{name} is {given!r:.40}; give a list of indices, such as range(3)")
    found = []
    for index in listed:
        entries = [expression(k) for k in several(index)]
        check_length(entries, f"the index {index} in {name}", dimension)
        if not all(k.is_Rational for k in entries):
            raise PronyError(f"{name} holds {index}; give integers, or tuples of integers")
        found.append(tuple(map(to_fmpq, entries)))
        dimension = len(entries)
    return found


def _sample_matrix(
    f: Any, A: Any, B: Any, variables: Any, combine: Callable[[fmpq, fmpq], fmpq]
) -> ImmutableMatrix:
    rows = points(A, "A")
    columns = points(B, "B", len(rows[0]) if rows else None)
    if not (rows and columns):
        return ImmutableMatrix.zeros(len(rows), len(columns))
    if len(rows) * len(columns) > limits.SAMPLES:
        raise LimitExceeded(
            f"the matrix has more entries than the limit of {limits.SAMPLES:,}; use fewer indices"
        )
    sample = cache(_sampler(f, variables, len(rows[0])))
    entries = [sample(tuple(map(combine, a, b))) for a in rows for b in columns]
    return ImmutableMatrix(len(rows), len(columns), entries)


def _sampler(f: Any, variables: Any, dimension: int) -> Callable[[Point], Expr]:
    names = default_variables(dimension)
    function: Any
    if isinstance(f, Reconstruction):
        function, symbols = f, f.variables
    elif is_expression(f):
        function = expression_function(
            f, variables or (None if f.free_symbols or callable(f) else names)
        )
        symbols = function.variables
    elif callable(f) and not isinstance(f, Mapping):
        function, symbols = f, variables_of(f, variables or names)
    else:
        grid, table = read_table(f, variables, None, None)
        symbols = grid.variables

        def function(*point: Any) -> Any:
            if (index := grid.index([exact_value(x, point) for x in point])) not in table:
                raise NotEnoughSamples(
                    f"the matrix needs the sample at index {name_of(point)}, which is not given; "
                    "add it (a dict can have negative indices), or use smaller index sets"
                )
            return table[index]

    check_length(range(dimension), "each index", len(symbols))

    budget = Budget()

    def sample(point: Point) -> Expr:
        arguments = tuple(int(x.p) if x.q == 1 else to_rational(x) for x in point)
        value = exact_value(function(*arguments), arguments)
        budget.spend(size_in_bits(value))
        return as_sympy(value)

    return sample
