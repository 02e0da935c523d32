"""The constructions of the theory."""
