"""Claimed formulas and floating-point samples. Only `approximate` needs NumPy."""

from prony_exact.numeric.approximation import Approximation, approximate
from prony_exact.numeric.formulas import Counterexample, Verdict, check
from prony_exact.numeric.rationals import rationalize

__all__ = ["Approximation", "Counterexample", "Verdict", "approximate", "check", "rationalize"]
