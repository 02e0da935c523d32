"""Floating-point samples. NumPy is imported only when `approximate` is called."""
