import numpy as np
from numpy.typing import NDArray

class Graph:
    def __init__(
        self,
        offsets: NDArray[np.int64],
        heads: NDArray[np.int32],
        directed: bool,
        vertex_labels: NDArray[np.int32],
        arc_labels: NDArray[np.int32],
    ) -> None: ...

class Instance:
    def __init__(self, pattern: Graph, target: Graph, induced: bool, pins: dict[int, list[int]]) -> None: ...

def ilf_domains(
    instance: Instance, rounds: int, keep_matchings: bool, seconds: float
) -> NDArray[np.bool_]: ...

class IsomorphismStatistics:
    layerings: int
    refinements: int

def find_isomorphism(
    instance: Instance, statistics: IsomorphismStatistics, seconds: float
) -> list[int] | None: ...

class Labelling:
    def __init__(
        self,
        radius: int,
        clique_size: int,
        given: tuple[list[list[int]], list[list[int]]],
        rounds: int,
        total: bool,
    ) -> None: ...

def label(
    instance: Instance, settings: Labelling, seconds: float
) -> tuple[NDArray[np.bool_], list[list[int]]]: ...
