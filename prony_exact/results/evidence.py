"""What supports an answer."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Context, Decimal

from prony_exact.encoding import for_stdout


def two_digits_up(bound: float) -> Decimal:
    """Two digits, rounded up, so that the printed bound holds too."""
    return Context(2, ROUND_CEILING).create_decimal_from_float(bound)


@dataclass(frozen=True)
class Evidence:
    """How many `samples` were checked, and their `surplus` over the answer's free parameters.

    `proved` means that no other function of multiplicity at most `bound` has these samples.
    `untested` names the variables along which a table has no sample to spare all the same.
    An answer that was recognised from floats has a `distance`, which none of them exceeds.
    `scope` says from where an answer holds, if it fails before. One that is `derived` from guesses
    by arithmetic or `subs` has the counts of the weakest.
    """

    samples: int
    surplus: int
    proved: bool
    bound: int | None = None
    distance: float | None = None
    untested: tuple[str, ...] = ()
    scope: str = field(default="", repr=False)
    derived: bool = field(default=False, repr=False)

    def _plain(self) -> str:
        return ", ".join(filter(None, (self._support(), self.scope)))

    def _support(self) -> str:
        if self.derived:
            return "computed from a result that is not proved"
        if self.proved:
            return f"proved for multiplicity ≤ {self.bound}"
        if self.distance is not None:
            shown = two_digits_up(self.distance)
            return f"recognised from {self.samples:,} floats, within {shown:g} of each; not proved"
        but = f", but none along {' or '.join(self.untested)}" if self.untested else ""
        return f"fits all {self.samples:,} samples, {self.surplus:,} to spare{but}"

    __str__ = for_stdout(_plain)
