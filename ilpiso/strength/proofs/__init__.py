"""Check a VIPR proof against an instance. Nothing here is shared with a solver or with the search."""
