"""Experiments on subgraph isomorphism by integer linear programming."""

from ilpiso.errors import IlpisoError, InputError, SolverError, TimeLimitError
from ilpiso.graphs import Domains, Graph, Instance, Result

__all__ = [
    "Domains",
    "Graph",
    "IlpisoError",
    "InputError",
    "Instance",
    "Result",
    "SolverError",
    "TimeLimitError",
]
