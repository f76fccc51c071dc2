"""The constraint-programming side: filters and search, computed in C++."""

from ilpiso.cp.ilf import ilf_domains

__all__ = ["ilf_domains"]
