"""Exact reconstruction of exponential polynomials from samples."""
