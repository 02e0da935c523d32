"""Benchmarks against the peers: `python -m tests.benchmarks --help`."""
