"""Sparse interpolation of a black box."""

from prony_exact.sparse.interpolation import sparse_interpolate

__all__ = ["sparse_interpolate"]
