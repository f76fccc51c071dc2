"""The constraint-programming side: filters and search, computed in C++."""
