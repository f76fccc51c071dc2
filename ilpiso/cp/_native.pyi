from collections.abc import Callable, Hashable, Sequence
from enum import Enum
from typing import IO, Any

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
        apart: list[tuple[int, int]],
    ) -> None: ...

class Fits:
    def __init__(self, wanted: NDArray[np.int32] = ..., found: NDArray[np.int32] = ...) -> None: ...

class Instance:
    def __init__(
        self,
        pattern: Graph,
        target: Graph,
        induced: bool,
        pins: dict[int, list[int]],
        vertex_fits: Fits,
        arc_fits: Fits,
    ) -> None: ...

def ilf_domains(
    instance: Instance, rounds: int | None, keep_matchings: bool, seconds: float
) -> NDArray[np.bool_]: ...
def presolved_domains(
    instance: Instance, invariants: bool, probing: bool, seconds: float
) -> NDArray[np.bool_]: ...
def dive(
    offsets: NDArray[np.int32],
    columns: NDArray[np.int32],
    values: NDArray[np.float64],
    lower: NDArray[np.float64],
    upper: NDArray[np.float64],
    column_count: int,
    group_starts: NDArray[np.int32],
    group_weights: NDArray[np.float64],
    places: NDArray[np.int32],
    appeal: NDArray[np.float64],
    seed: int,
    work: int,
    seconds: float,
    /,
) -> NDArray[np.int8] | None: ...

repair = dive

class IsomorphismStatistics:
    layerings: int
    refinements: int

def find_isomorphism(
    instance: Instance, statistics: IsomorphismStatistics, seconds: float
) -> list[int] | None: ...
def equitable_cells(instance: Instance, seconds: float) -> list[list[int]] | None: ...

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
def exact_domains(instance: Instance, seconds: float) -> NDArray[np.bool_]: ...

class Use(Enum):
    never = 0
    adaptive = 1
    always = 2

class VertexOrder(Enum):
    adaptive = 0
    smallest_domain = 1
    most_constrained = 2

class SearchOptions:
    degrees: bool
    neighbour_degrees: bool
    probing: bool
    two_paths: bool
    short_cycles: bool
    cliques: bool
    root_ilf: bool
    bitsets: bool
    lists: bool
    value_counting: Use
    arc_consistency: Use
    ilf: bool
    all_different: Use
    orderings: list[tuple[int, int]]
    vertex_order: VertexOrder
    first: list[int]
    failure_weights: bool
    degree_bias: bool
    look_ahead: bool
    deepest_mapping: bool
    restarts: bool
    nogoods: bool
    symmetric_refutations: bool
    parity: bool
    chain_walk: bool
    tree_growth: bool
    local_search: bool
    beliefs: bool
    splitting: Use
    representatives: bool
    opening_length: int | None
    seed: int
    threads: int
    def set_value_classes(
        self, classes: Callable[[int, NDArray[np.bool_], NDArray[np.int32]], object], /
    ) -> None: ...
    def add_labelling(self, settings: Labelling, /) -> None: ...
    def add_neighbour_count(self, arc_consistent: bool, /) -> None: ...

class Search:
    def __init__(self, instance: Instance, options: SearchOptions, seconds: float) -> None: ...
    def decide(self) -> bool: ...
    def count(self) -> list[int]: ...
    def next_mappings(self, most: int) -> NDArray[np.int32]: ...
    @property
    def witness(self) -> list[int] | None: ...
    @property
    def statistics(self) -> dict[str, int]: ...

def root_domains(instance: Instance, options: SearchOptions, seconds: float) -> NDArray[np.bool_]: ...

class Arcs:
    def __init__(
        self,
        offsets: NDArray[np.int64],
        heads: NDArray[np.int32],
        vertex_labels: NDArray[np.int32],
        arc_labels: NDArray[np.int32],
    ) -> None: ...

class BatchChecker:
    def __init__(
        self, pattern: Arcs, target: Arcs, directed: bool, induced: bool, allowed: dict[int, list[int]]
    ) -> None: ...
    def first_wrong(self, rows: NDArray[np.int32]) -> int | None: ...

class RowWriter:
    def __init__(self, pieces: list[str], target_size: int, word: Callable[[int], str]) -> None: ...
    def text(self, rows: NDArray[np.int32]) -> str: ...

def name_rows(
    rows: NDArray[np.int32], keys: tuple[Hashable, ...], names: Sequence[Hashable]
) -> list[dict[Hashable, Hashable]]: ...
def find_cheapest(
    pattern: Graph,
    target: Graph,
    pairs: NDArray[np.int64],
    links: NDArray[np.int64],
    *,
    apart: list[list[int]],
    tolerant: bool,
    symmetric: bool,
    floor: int,
    ceiling: int,
    start: list[int],
    root_only: bool,
    seed: int,
    seconds: float,
) -> dict[str, Any]: ...
def find_common_vertices(first: Graph, second: Graph, seconds: float) -> dict[str, Any]: ...

class ScaledCone:
    sweeps: int
    size: int
    def __init__(
        self,
        starts: NDArray[np.int32],
        columns: NDArray[np.int32],
        values: NDArray[np.int32],
        equal: NDArray[np.bool_],
        groups: NDArray[np.int32],
        width: int,
    ) -> None: ...
    def advance(self, seconds: float) -> bool: ...
    def zero_since(self) -> NDArray[np.int32]: ...
    def equal_since(self) -> NDArray[np.int32]: ...
    def step_starts(self) -> NDArray[np.int64]: ...
    def steps(self) -> NDArray[np.int64]: ...
    def point(self) -> NDArray[np.uint64]: ...

class TooLargeError(Exception): ...
class CounterexampleError(Exception): ...

class Proof:
    variables: list[int]
    rows: int
    bounds: int
    steps: int
    def __init__(self, file: IO[bytes], limit: int, seconds: float) -> None: ...
    def refute(self, instance: Instance) -> None: ...
    def bound(
        self,
        instance: Instance,
        pairs: NDArray[np.int64],
        links: NDArray[np.int64],
        *,
        forbidden: list[int],
        tolerant: bool,
        bound: int,
    ) -> None: ...
    def write_rows(self, sink: Callable[[bytes], None]) -> None: ...
    def write_steps(self, sink: Callable[[bytes], None], *, rows: int) -> None: ...

def check_vipr(read: Callable[[], bytes], has_long_numbers: bool) -> dict[str, Any] | bytes | None:
    """What the file states, or its fault as bytes, or None if it needs long numbers."""
