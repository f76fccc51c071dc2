"""The largest input that the readers take."""

MAX_BYTES = 2_000_000_000
MAX_LINES = 100_000_000
MAX_VERTICES = 50_000_000
MAX_EDGES = 100_000_000
