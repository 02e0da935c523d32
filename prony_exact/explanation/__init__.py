"""The computation behind an answer: as data, and as a lesson with exact numbers."""

from prony_exact.explanation.decisions import Step, steps
from prony_exact.explanation.document import Explanation
from prony_exact.explanation.lesson import explain

__all__ = ["Explanation", "Step", "explain", "steps"]
