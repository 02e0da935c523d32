"""Whether two exact values are equal, with "unknown" where nothing certain can be said."""

from __future__ import annotations

from random import Random

import sympy
from sympy import Expr, Rational, Symbol
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef

from prony_exact.domains.angles import in_conjugates
from prony_exact.domains.domain import Domain
from prony_exact.domains.number_field import Outside
from prony_exact.errors import PronyError
from prony_exact.roots import NotEnclosable, enclose


class ZeroTest:
    """Keeps its field from one difference to the next, because building it is the slow part."""

    def __init__(self) -> None:
        self._domain = Domain()

    def __call__(self, difference: Expr) -> bool | None:
        if difference.is_Rational:
            return difference == 0
        try:
            if self._vanishes(in_conjugates(difference)):
                return True
            generators = self._domain.generators()
            if not generators or (
                difference.is_rational_function() and all(g.is_Symbol for g in generators)
            ):
                return False
        except PronyError:
            pass
        # The field takes constants for independent unless it knows better, so a ball must agree.
        if _is_nonzero_somewhere(difference):
            return False
        return True if sympy.simplify(difference) == 0 else None

    def _vanishes(self, difference: Expr) -> bool:
        try:
            return not self._domain.element(difference)
        except Outside:
            self._domain = Domain([difference])
            return not self._domain.element(difference)


def _is_nonzero_somewhere(expr: Expr) -> bool:
    unknowns = sympy.ordered(expr.atoms(AppliedUndef))
    expr = expr.xreplace(
        {
            f: sympy.Dummy(f"f{k}", **f.assumptions0)
            for k, f in enumerate(unknowns)
            if all(x.is_Rational for x in f.args)
        }
    )
    symbols, generator = list(sympy.ordered(expr.free_symbols)), Random(0)
    for attempt, prec in enumerate((128, 512, 2048, 8192, 8192)):
        values = {s: _admissible(s, generator, attempt) for s in symbols}
        if None in values.values():
            continue
        try:
            ball = enclose(expr, prec, values)
        except NotEnclosable:
            return False
        if ball.is_finite() and not ball.contains(0):
            return True
    return False


def _admissible(symbol: Symbol, generator: Random, attempt: int) -> Expr | None:
    """A value that means nothing, within the symbol's assumptions."""
    x = Rational(generator.randint(2**30, 2**33), 2**32 + 15)
    k = sympy.Integer(sympy.nextprime(generator.randint(2, 40)))
    candidates = [x, -x, x * sympy.I - 1, x * sympy.I, k, -k, 2 * k, -2 * k, x * sympy.pi]
    allowed = [c for c in candidates if check_assumptions(c, symbol)]
    return allowed[attempt % len(allowed)] if allowed else None
