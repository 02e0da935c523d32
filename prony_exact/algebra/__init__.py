"""SMILE, quotient rings, primary decomposition and Stirling transforms, over any field."""
