"""Pajek's networks. NetworkX's reader skips lists of neighbours and misreads a mixed graph."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ilpiso.formats.parsing.limits import FREE_VERTICES
from ilpiso.formats.parsing.records import Edge, Record, Records
from ilpiso.formats.parsing.source import Source
from ilpiso.formats.parsing.values import as_label, as_number
from ilpiso.graphs.graph import Graph

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
_LINKS = {"*edges": False, "*edgeslist": False, "*arcs": True, "*arcslist": True, "*matrix": True}
#: The other objects of a project file, which have a `*Vertices` line of their own.
_OTHERS = {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}


class Row(NamedTuple):
    words: list[str]
    line: int


class Section(NamedTuple):
    keyword: str
    heading: Row
    rows: list[Row]


def read(source: Source) -> list[Graph]:
    networks: list[list[Section]] = []
    skipping = False
    for section in _sections(source):
        if section.keyword in ("*network", *_OTHERS):
            skipping = section.keyword in _OTHERS
        elif section.keyword == "*vertices":
            networks += [] if skipping else [[section]]
        elif section.keyword in _LINKS and networks and not skipping:
            networks[-1].append(section)
        else:
            cause = (
                f"expected *Vertices and then *Edges, *Arcs, their lists or *Matrix, found {section.keyword}"
            )
            raise source.error(cause, section.heading.line)
    return [_graph(source, *sections) for sections in networks]


def _sections(source: Source) -> list[Section]:
    sections: list[Section] = []
    for line, text in enumerate(source.text.decode().split("\n"), start=1):
        words = [quoted or bare for quoted, bare in _WORD.findall(text)] if '"' in text else text.split()
        if not words or words[0].startswith(("%", "#", "//", "/*")):
            continue
        if words[0].startswith("*"):
            keyword, colon, relation = words[0].lower().partition(":")
            heading = [colon + relation] * bool(colon and keyword in _LINKS) + words[1:]
            sections.append(Section(keyword, Row(heading, line), []))
        elif sections:
            sections[-1].rows.append(Row(words, line))
    return sections


def _graph(source: Source, vertices: Section, *links: Section) -> Graph:
    order = _number(
        source, vertices.heading, 0, 0, FREE_VERTICES + len(source.text), "the number of vertices"
    )
    records = Records(source, bool(links) and all(_LINKS[section.keyword] for section in links))
    for row in vertices.rows:
        records.add_vertex(_number(source, row, 0, 1, order), _vertex_record(row.words[1:]), row.line)
    records.vertices = {vertex: records.vertices.get(vertex, {}) for vertex in range(1, order + 1)}
    if vertices.rows:
        names = [record.get("name") or str(vertex) for vertex, record in records.vertices.items()]
        if len(set(names)) == order:
            records.names = names
        else:
            source.note(
                "vertices share a name, so they are numbered; pass --vertex-label name to match names"
            )
    for section in links:
        is_matrix = section.keyword == "*matrix"
        records.edges += (
            _matrix(source, section, vertices.heading) if is_matrix else _listed(source, section, order)
        )
    if source.options.third_column == "label":
        for edge in records.edges:
            edge.record.setdefault("label", edge.record.get("weight"))
    graph = records.graph()
    only_matrices = all(section.keyword == "*matrix" for section in links)
    return source.undirected_if_symmetric(graph) if only_matrices else graph


def _number(source: Source, row: Row, place: int, least: int, most: int, what: str = "a vertex") -> int:
    word = row.words[place] if place < len(row.words) else ""
    number = as_number(word)
    if not isinstance(number, int) or not least <= number <= most:
        found = repr(word[:40]) if word else "nothing"
        raise source.error(f"expected {what} from {least} to {most:,}, found {found}", row.line)
    return number


def _pairs(words: list[str]) -> Record:
    """The parameters that close a line, each a name and a value."""
    pairs = zip(words[::2], words[1::2], strict=False)
    return {"label" if name == "l" else name: as_label(value) for name, value in pairs}


def _vertex_record(words: list[str]) -> Record:
    record: Record = {"name": words[0]} if words else {}
    rest = words[1:]
    for axis in "xyz":
        if rest and (number := as_number(rest[0])) is not None:
            record[axis], rest = number, rest[1:]
    if rest and rest[0].lower() in _SHAPES:
        record["shape"], rest = rest[0], rest[1:]
    return _pairs(rest) | record


def _relation(section: Section) -> Record:
    """The label that a heading such as `*Arcs :2 "likes"` gives to all below it."""
    found = re.match(r":\s*([0-9]+)\s*(.*)", " ".join(section.heading.words))
    return {"label": as_label(found[2] or found[1])} if found else {}


def _listed(source: Source, section: Section, order: int) -> Iterator[Edge]:
    directed, shared = _LINKS[section.keyword], _relation(section)
    for row in section.rows:
        record = shared
        if row.words[0].endswith(":"):  # The line names its own relation.
            record, row = {"label": as_label(row.words[0][:-1])}, Row(row.words[1:], row.line)
        tail = _number(source, row, 0, 1, order)
        if section.keyword.endswith("list"):
            for place in range(1, len(row.words)):
                yield Edge(tail, _number(source, row, place, 1, order), directed, dict(record), row.line)
        else:
            head, rest = _number(source, row, 1, 1, order), row.words[2:]
            if rest and (weight := as_number(rest[0])) is not None:
                record, rest = record | {"weight": weight}, rest[1:]
            yield Edge(tail, head, directed, _pairs(rest) | record, row.line)


def _matrix(source: Source, section: Section, counts: Row) -> Iterator[Edge]:
    """With two modes, the rows are the vertices of the first and the columns those of the second."""
    order = int(counts.words[0])
    first_mode = _number(source, counts, 1, 0, order, "the size of the first mode") if counts.words[1:] else 0
    height, width = first_mode or order, order - first_mode
    entries = [(word, row.line) for row in section.rows for word in row.words]
    if len(entries) != height * width:
        cause = f"the matrix is {height:,} by {width:,}, but {len(entries):,} entries follow"
        raise source.error(cause, section.heading.line)
    for place, (word, line) in enumerate(entries):
        if (weight := as_number(word)) is None:
            raise source.error(f"expected a number, found {word[:40]!r}", line)
        if weight:
            ends = place // width + 1, first_mode + place % width + 1
            yield Edge(*ends, not first_mode, _relation(section) | {"weight": weight}, line)
