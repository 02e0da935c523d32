"""Exact reconstruction of exponential polynomials from samples."""

from prony_exact import renamed as _renamed  # noqa: F401
from prony_exact.errors import (
    BoundExceeded,
    InexactSample,
    InvalidSamples,
    LimitExceeded,
    NotCertified,
    NotEnoughSamples,
    PronyError,
)
from prony_exact.files import read_samples
from prony_exact.floats.approximation import approximate
from prony_exact.floats.certificate.certification import certify
from prony_exact.floats.rationals import rationalize
from prony_exact.guessing.correction import correct
from prony_exact.guessing.guesses import guess
from prony_exact.pipeline import reconstruct
from prony_exact.reconstruction import Reconstruction
from prony_exact.recurrences.generating import from_generating_function
from prony_exact.recurrences.matrices import matrix_power
from prony_exact.recurrences.solution import solve_recurrence
from prony_exact.roots import AtRoot, ParametricRoot, Root, SumOverRoots
from prony_exact.sparse.interpolation import sparse_interpolate
from prony_exact.verification.formulas import check
from prony_exact.version import __version__

__all__ = [
    "AtRoot",
    "BoundExceeded",
    "InexactSample",
    "InvalidSamples",
    "LimitExceeded",
    "NotCertified",
    "NotEnoughSamples",
    "ParametricRoot",
    "PronyError",
    "Reconstruction",
    "Root",
    "SumOverRoots",
    "__version__",
    "approximate",
    "certify",
    "check",
    "correct",
    "from_generating_function",
    "guess",
    "matrix_power",
    "rationalize",
    "read_samples",
    "reconstruct",
    "solve_recurrence",
    "sparse_interpolate",
]
