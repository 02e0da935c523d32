"""The letters that one explanation uses."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr, Symbol

from prony_exact.results.function import ExponentialPolynomial


class Setting:
    """The caller's f(variables), and `counted`(indices): the same values, numbered from 0."""

    def __init__(self, function: ExponentialPolynomial) -> None:
        grid = function.grid
        self.function, self.dimension = function, grid.dimension
        self.shifted = any(grid.start) or any(h != 1 for h in grid.step)
        self.indices = function.unused_symbols("jimlp") if self.shifted else grid.variables
        symbols = [s for g in function.domain.generators() for s in g.free_symbols]
        self.has_parameters = bool(symbols)
        self._taken = set(map(str, [*symbols, *grid.variables, *function.gens, *self.indices]))
        self.f = sympy.Function(self.letter("fFu").name)
        self.counted = sympy.Function(self.letter("gGv").name) if self.shifted else self.f
        self.form = function.gens[0] if grid.dimension == 1 else self.letter("tsT")
        self.root = self.letter(["theta", "rho", "eta"])

    def letter(self, names: Sequence[str]) -> Symbol:
        """The first of these names that is still free."""
        name = next((name for name in names if name not in self._taken), names[0])
        while name in self._taken:
            name += "0"
        self._taken.add(name)
        return Symbol(name)

    @property
    def value(self) -> Expr:
        return self.f(*self.function.grid.variables)
