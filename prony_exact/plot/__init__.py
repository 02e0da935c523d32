"""Pictures of results. They need Matplotlib, which is the extra `plot`."""

from prony_exact.plot.graph import fit
from prony_exact.plot.lattice import samples, staircase
from prony_exact.plot.plane import bases

__all__ = ["bases", "fit", "samples", "staircase"]
