"""`python -m ilpiso`."""

import sys

from ilpiso.cli import main

if __name__ == "__main__":
    sys.exit(main())
