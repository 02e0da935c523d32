"""A claimed formula on the samples' grid: its exact values, and its multiplicity if certain."""

from __future__ import annotations

from collections.abc import Sequence
from operator import add
from typing import Any

import sympy
from sympy import Expr, Symbol

from prony_exact.algebra.indices import Index
from prony_exact.errors import InexactSample, InvalidSamples, PronyError
from prony_exact.pipeline import reconstruct
from prony_exact.reconstruction import Reconstruction
from prony_exact.sampling.bounds import derived_bound, usable_bound
from prony_exact.sampling.expressions import ExpressionFunction
from prony_exact.sampling.grid import Grid
from prony_exact.sampling.values import as_sympy, exact_value
from prony_exact.threads import cached_property


def formula_of(given: Any) -> Expr:
    if isinstance(given, sympy.Lambda):
        given = given.expr
    try:
        return as_sympy(exact_value(given.as_expr() if hasattr(given, "gens") else given, 0))
    except InexactSample:
        raise InexactSample(
            "the formula holds a floating-point number, which is not exact; write it with "
            "sympy.Rational, or pass it through rationalize(formula)"
        ) from None
    except InvalidSamples:
        shown = "a Python function" if callable(given) else f"{given!r:.40}"
        raise InvalidSamples(
            f"the formula is {shown}; give a finite SymPy expression or a Reconstruction, "
            "and the samples second (text is never evaluated)"
        ) from None


class Claim:
    """An expression in the given variables, which stand for the grid's axes."""

    def __init__(self, formula: Expr, variables: Sequence[Symbol], grid: Grid) -> None:
        # Symbols of one name are one variable, whatever their assumptions.
        axes = {str(v): sympy.Dummy(str(v)) for v in variables}
        formula = formula.xreplace(
            {s: axes[str(s)] for s in formula.free_symbols if str(s) in axes}
        )
        self._grid = Grid(tuple(axes.values()), grid.start, grid.step)
        self._function = ExpressionFunction(formula, self._grid.variables)

    def values(self, indices: Sequence[Index]) -> list[Expr]:
        return [self._value(self._grid.point(index)) for index in indices]

    def _value(self, point: tuple[Any, ...]) -> Expr:
        try:
            return self._function(*point)
        except ZeroDivisionError:
            return sympy.nan

    @cached_property
    def bound(self) -> int | None:
        """A certain upper bound on the multiplicity, if there is one that can be used."""
        return usable_bound(derived_bound(self._function.expression, self._grid))

    @cached_property
    def multiplicity(self) -> int | None:
        if self.bound is None:
            return None
        grid = self._grid
        try:
            return reconstruct(
                self._function,
                grid.variables,
                bound=self.bound,
                start=grid.start,
                step=grid.step,
            ).multiplicity
        except PronyError:
            return None


class ReconstructedClaim:
    """A result on its own grid, `shift` steps from its start, where it evaluates itself quickly."""

    def __init__(self, result: Reconstruction, shift: Index) -> None:
        self._function, self._shift = result._function, shift
        self.bound = result.multiplicity
        # Exceptional first terms may have been left behind.
        left = any(k and self._function.has_zero_coordinate(j) for j, k in enumerate(shift))
        self.multiplicity = None if left else result.multiplicity

    def values(self, indices: Sequence[Index]) -> list[Expr]:
        return self._function.values([tuple(map(add, index, self._shift)) for index in indices])
