"""nauty's graph6, sparse6 and digraph6: a graph a line, six bits a character.

A line of incremental sparse6 starts with `;`, and lists the edges by which its graph differs from the last.
"""

import re
from collections.abc import Iterator

import numpy as np

from ilpiso.formats.parsing import limits
from ilpiso.formats.parsing.listing import listed_edges
from ilpiso.formats.parsing.source import Source
from ilpiso.graphs.graph import Graph
from ilpiso.support import files
from ilpiso.support.errors import InputError

LINE = re.compile(rb"(?:>>(?:graph6|sparse6|digraph6)<<)?([:;&]?)([?-~]*)")
_ZERO = ord("?")


def read(source: Source) -> Iterator[Graph]:
    """Check every line first, so that a bad file is refused before any of its graphs is used."""
    lines: list[tuple[bytes, ...]] = []
    for number, line in enumerate(source.text.split(b"\n"), start=1):
        line = line.strip()
        is_title = not lines and b" " in line and number < 4 and number < source.last_line
        if not line or line.startswith((b"#", b"%")) or is_title:
            continue
        parts = LINE.fullmatch(line)
        if parts is None:
            raise source.error("graph6, sparse6 and digraph6 have only the characters from ? to ~", number)
        mark, body = parts.groups()
        if mark == b";":
            if not lines or lines[-1][0] == b"&":
                raise source.error(
                    "a line of incremental sparse6 needs an undirected graph before it", number
                )
            body = lines[-1][1][: _order(lines[-1][1])[1]] + body
        if mark or body:
            if fault := _fault(mark, body):
                raise source.error(fault, number)
            lines.append((mark, body))
    return _graphs(source, lines)


def is_graph(line: bytes) -> bool:
    parts = LINE.fullmatch(line)
    return parts is not None and parts[1] != b";" and _fault(parts[1], parts[2]) is None


def write_matrix(graph: Graph, *, directed: bool) -> bytes:
    """graph6 or digraph6."""
    order = len(graph)
    length = _matrix_length(order, directed)
    if length > files.MAX_BYTES:
        raise InputError(f"the adjacency matrix of {order:,} vertices is too large to write; try sparse6")
    tails, heads = graph.tails.astype(np.int64), graph.heads.astype(np.int64)
    bits = tails * order + heads if directed else (heads * (heads - 1) // 2 + tails)[tails < heads]
    body = np.full(length, _ZERO, dtype=np.uint8)
    np.add.at(body, bits // 6, (32 >> bits % 6).astype(np.uint8))
    shifts = (0,) if order < 63 else (12, 6, 0)
    size = b"~" * (order >= 63) + bytes(_ZERO + (order >> shift & 63) for shift in shifts)
    return b"&" * directed + size + body.tobytes() + b"\n"


def write_sparse(graph: Graph) -> bytes:
    import networkx as nx

    if len(graph) == 1:  # Its number takes no bits, where NetworkX gives it one. So a loop is a lone zero.
        bits = "0" * graph.edge_count + "1" * (-graph.edge_count % 6)
        bits += "111111" * (graph.edge_count == 2)  # Or it would be `:@N`, which is one loop to NetworkX.
        return b":@" + bytes(_ZERO + int(bits[at : at + 6], 2) for at in range(0, len(bits), 6)) + b"\n"
    numbered = nx.empty_graph(len(graph), nx.MultiGraph)
    numbered.add_edges_from(zip(*listed_edges(graph)[:2], strict=True))
    return bytes(nx.to_sparse6_bytes(numbered, header=False))


def _matrix_length(order: int, directed: bool) -> int:
    return ((order * order if directed else order * (order - 1) // 2) + 5) // 6


def _order(body: bytes) -> tuple[int, int]:
    """The number of vertices, and the characters that it takes."""
    start, end = (2, 8) if body.startswith(b"~~") else (1, 4) if body.startswith(b"~") else (0, 1)
    return sum((code - _ZERO) << 6 * place for place, code in enumerate(body[start:end][::-1])), end


def _fault(mark: bytes, body: bytes) -> str | None:
    order, used = _order(body)
    if len(body) < used:
        return "the line is truncated within the number of vertices"
    if mark in (b":", b";"):
        if order > min(limits.FREE_VERTICES + 6 * len(body), limits.MAX_VERTICES):
            return f"the header claims {order:,} vertices, past the limit for a sparse6 line of this length"
    elif (needed := _matrix_length(order, mark == b"&")) != len(body) - used:
        return f"{order:,} vertices need {needed:,} characters, but the line has {len(body) - used:,}"
    return None


def _graphs(source: Source, lines: list[tuple[bytes, ...]]) -> Iterator[Graph]:
    pairs: list[tuple[int, ...]] = []
    for mark, body in lines:
        order, used = _order(body)
        if mark == b"&":
            arcs = np.nonzero(_bits(body[used:])[: order * order].reshape(order, order))
            yield source.graph(range(order), *arcs, directed=True)
            continue
        listed = _edges(bool(mark), body)
        pairs = list(set(pairs) ^ set(listed)) if mark == b";" else listed
        ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        yield source.graph(range(order), ends[:, 0], ends[:, 1], directed=False, multigraph=True)


def _bits(characters: bytes) -> np.ndarray:
    sixes = np.frombuffer(characters, dtype=np.uint8) - _ZERO
    return np.unpackbits(sixes[:, None], axis=1)[:, 2:].ravel()


def _edges(sparse: bool, body: bytes) -> list[tuple[int, ...]]:
    """Each edge, from its lower end."""
    if body == b"@N" and sparse:
        return [(0, 0)]  # The one loop of NetworkX, which nauty takes for two.
    if body.startswith(b"@") and sparse:
        return [(0, 0)] * int(np.append(_bits(body[1:]), 1).argmax())
    import networkx as nx

    decoded = nx.from_sparse6_bytes(b":" + body) if sparse else nx.from_graph6_bytes(body)
    return [tuple(sorted(edge)) for edge in decoded.edges()]
