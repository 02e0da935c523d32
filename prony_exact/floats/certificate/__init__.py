"""What floats with a bounded error prove about every function that fits them.

docs/numerical.md has the proof. Approximate numbers only choose the matrices that it uses.
"""
