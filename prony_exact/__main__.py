"""`python -m prony_exact`."""

import sys

from prony_exact.cli import main

if __name__ == "__main__":
    sys.exit(main())
