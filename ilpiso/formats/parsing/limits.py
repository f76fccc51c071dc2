"""The largest graphs that the readers take."""

MAX_VERTICES = 50_000_000
MAX_EDGES = 100_000_000
#: Some formats spend nothing on an isolated vertex, so a short file could claim more than memory holds.
#: It may claim this many beyond what its length accounts for.
FREE_VERTICES = 1_000_000
