"""The `prony-exact` command."""

from prony_exact.cli.command import main

__all__ = ["main"]
