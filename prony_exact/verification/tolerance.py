"""Whether a formula's exact value is within a tolerance of a float."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from flint import arb
from sympy import Expr

from prony_exact.algebra.indices import Index, hyperbolic_cross
from prony_exact.conversion import to_rational
from prony_exact.domains.equality import ZeroTest
from prony_exact.errors import InvalidSamples, PronyError
from prony_exact.floats.certificate.measurements import measure, read_fractions
from prony_exact.floats.values import is_finite, stored_value
from prony_exact.roots.enclosure import enclose, tight_ball
from prony_exact.sampling.expressions import expression_function, is_expression
from prony_exact.sampling.functions import variables_of
from prony_exact.sampling.grid import make_grid
from prony_exact.sampling.samples import Samples
from prony_exact.sampling.values import name_of
from prony_exact.threads import precision, settled
from prony_exact.verification.comparison.report import given_text

# A function is sampled on the hyperbolic cross of this size.
_CROSS = 32
_LAST_BITS = 2**15


class FloatSamples(Samples):
    """`given` holds the exact values of the floats. A ball's radius adds to its tolerance."""

    def __init__(self, given: Any, variables: Any, start: Any, step: Any, tolerance: Any) -> None:
        start, step = read_fractions(start), read_fractions(step)
        if is_expression(given):
            given = expression_function(stored_value(given) or given, variables)
        if callable(given) and not isinstance(given, Mapping):
            grid = make_grid(variables_of(given, variables, start, step), start, step)
            given = {i: given(*grid.point(i)) for i in hyperbolic_cross(grid.dimension, _CROSS)}
            variables, start, step = grid.variables, grid.start, grid.step
        measured = measure(given, variables, start, step, tolerance, "tolerance")
        super().__init__(measured.grid)
        self.given, self._tolerances = dict(measured.values), measured.errors
        # For the verdict, which pickles: the one number, or else words.
        is_plain = isinstance(tolerance, Real | Decimal) and all(
            to_rational(x) == stored_value(tolerance) for x in set(measured.errors.values())
        )
        self.stated = tolerance if is_plain else "their tolerances"

    def is_within(self, index: Index, difference: Expr) -> bool:
        tolerance = self._tolerances[index]
        if difference.free_symbols:
            raise InvalidSamples(
                f"the formula holds the parameter {min(map(str, difference.free_symbols))}, so "
                "floats cannot be compared with it; put in a number"
            )

        def decided(bits: int) -> bool | None:
            size, most = abs(enclose(difference, bits)), arb(tolerance)
            return True if size <= most else False if size > most else None

        found = settled(decided, 64, _LAST_BITS + 4 * tolerance.height_bits())
        if found is not None:
            return found
        if ZeroTest()((difference * difference.conjugate()).expand() - to_rational(tolerance) ** 2):
            return True
        raise PronyError(
            f"at index {name_of(self.grid.point(index))} no ball tells the formula's distance "
            "from the tolerance; give a slightly larger one"
        )


def described(samples: int, tolerance: Any, counterexample: Any) -> str:
    if counterexample is None:
        return f"fits all {samples:,} samples within {tolerance}; not proved"
    index, sample, claimed = counterexample
    text = f"differs at index {index}: the sample is {given_text(sample)}, the formula gives "
    if not is_finite(claimed):
        return f"{text}{claimed}"
    with precision(64):
        gap = abs(tight_ball(claimed - sample, 32)).mid().str(2, radius=False)
    return f"{text}{given_text(claimed)}, which is off by {gap}"
