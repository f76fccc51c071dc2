"""The formulations, one a file."""
