"""The names under which pickles of version 0.1 look for classes that have moved since."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_MODULES = {
    "comparison": "verification.comparison",
    "comparison.report": "verification.comparison.report",
    "numeric": "floats",
    "numeric.approximation": "floats.approximation",
    "numeric.formulas": "verification.formulas",
    "numeric.floating": "floats",
    "numeric.floating.data": "floats.data",
    "numeric.floating.dnsin": "floats.dnsin",
    "numeric.floating.fit": "floats.least_squares",
    "numeric.floating.search": "floats.fits",
}
_CLASSES = {"Fit": "LeastSquares", "Quotient": "FloatQuotient", "Solution": "Estimate"}


class _Former(ModuleType):
    """Imports its successor on first use only, because that may need NumPy."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        successor = _MODULES[self.__name__.removeprefix("prony_exact.")]
        return getattr(import_module(f"prony_exact.{successor}"), _CLASSES.get(name, name))


sys.modules.update({f"prony_exact.{old}": _Former(f"prony_exact.{old}") for old in _MODULES})
