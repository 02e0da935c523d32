"""A numerical solver's output, judged against an exact answer with ball arithmetic."""

from prony_exact.comparison.judgement import compare
from prony_exact.comparison.report import Comparison, Match

__all__ = ["Comparison", "Match", "compare"]
