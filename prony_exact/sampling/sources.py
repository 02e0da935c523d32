"""Whatever the caller passes as samples, as `Samples`."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

import sympy

from prony_exact.sampling.bounds import derived_bound
from prony_exact.sampling.expressions import expression_function
from prony_exact.sampling.functions import FunctionSamples, variables_of
from prony_exact.sampling.grid import make_grid
from prony_exact.sampling.progress import Progress, silent
from prony_exact.sampling.samples import Samples
from prony_exact.sampling.tables import read_table


def samples_from(
    given: Any,
    variables: Any,
    start: Any,
    step: Any,
    progress: Progress = silent,
    executor: Executor | None = None,
    both_sides: bool = False,
) -> tuple[Samples, int | None]:
    """The samples, and for an expression the bound that its structure proves, if any."""
    if isinstance(given, sympy.Poly):
        given, variables = given.as_expr(), given.gens if variables is None else variables
    is_expression = isinstance(given, sympy.Expr) and not isinstance(given, sympy.Lambda)
    if is_expression and not given.is_Matrix:
        function = expression_function(given, variables)
        grid = make_grid(function.variables, start, step)
        samples = FunctionSamples(function, grid, progress, executor)
        if both_sides and given.has(sympy.KroneckerDelta):  # its bound holds from the start on only
            return samples, None
        return samples, derived_bound(function.expression, grid)
    if callable(given) and not isinstance(given, Mapping):
        grid = make_grid(variables_of(given, variables, start, step), start, step)
        return FunctionSamples(given, grid, progress, executor), None
    grid, table = read_table(given, variables, start, step)
    listed = Samples(grid, progress)
    listed.add_table(table)
    return listed, None
