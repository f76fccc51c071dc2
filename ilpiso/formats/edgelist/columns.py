"""What the columns of an edge list hold beside its two vertices: labels, attributes or direction."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ilpiso.formats.edgelist.heading import SAMPLE_ROWS, Heading, plain_word
from ilpiso.formats.parsing.cells import Cells
from ilpiso.formats.parsing.options import named_attributes
from ilpiso.formats.parsing.source import Columns, Source
from ilpiso.formats.parsing.table import Table
from ilpiso.graphs.labels import joined

Clean = Callable[[str], str] | None
#: The column of each part of a label, or None for a part that the file lacks.
Places = list[int | None]
#: The column that numbers parallel edges. A list that has it is a multigraph.
PARALLEL = "parallel"
DIRECTIONS = {"directed": True, "undirected": False}
_LABEL_WORDS = ("label", "edgelabel")
_CLASS_WORDS = ("type", "edgetype", "kind", "color", "colour", "relation", "interaction")
_WEIGHT_WORDS = ("weight", "weights", "cost", "distance", "length", "capacity", "score")
KNOWN_WORDS = {*_LABEL_WORDS, *_CLASS_WORDS, *_WEIGHT_WORDS}
_MOST_COLUMNS = 64
_NUMBER = re.compile(r"(?i)[-+]?([0-9][0-9.,' ]*|[.,][0-9]+)(e[-+]?[0-9]+)?%?|-?inf|nan|n/?a|null")


def direction_column(table: Table, heading: Heading) -> int | None:
    """Gephi's column `Type`, which says Directed or Undirected."""
    if "type" not in heading.words:
        return None
    place = heading.words.index("type")
    cells = table.column(place)
    return place if any(text.lower() in DIRECTIONS for text in cells[cells.filled][:1].texts()) else None


def edge_label_places(source: Source, table: Table, heading: Heading, glasgow: bool) -> Places:
    if not heading.words:
        return [2 if _third_is_label(source, table, glasgow) else None]
    return _named_places(heading, source.options.edge_label) or [_label_column(source, table, heading)]


def vertex_label_places(source: Source, heading: Heading, glasgow: bool, of_edges: Places) -> Places:
    """For the rows that declare a vertex. They keep their labels whichever column labels the edges."""
    if not heading.words:
        return [2] if glasgow else of_edges
    named = _named_places(heading, source.options.vertex_label)
    if any(place is not None for place in named):
        return named
    return [heading.words.index("label")] if "label" in heading.words else of_edges


def labels(table: Table, places: Places, clean: Clean) -> np.ndarray | None:
    """Each row's label, or None if the file has none of its columns."""
    found = [place for place in places if place is not None]
    if not found:
        return None
    if len(places) == 1:
        return table.column(found[0]).labels(clean)
    parts: list[Sequence[Any]] = [
        [None] * len(table) if place is None else table.column(place).labels(clean).tolist()
        for place in places
    ]
    return np.fromiter(joined(parts), dtype=object, count=len(table))


def attributes(table: Table, heading: Heading, label_places: Places, clean: Clean) -> Columns:
    """The other columns of the rows that are edges. Without a header, numbers in the third are `weight`."""
    if heading.words:
        used = [place for place in label_places if place is not None]
        skipped = (heading.tail, heading.head, direction_column(table, heading))
        titles = {
            place: title
            for place, (title, word) in enumerate(zip(heading.titles, heading.words, strict=True))
            if place not in skipped and word not in ("", PARALLEL) and (word, [place]) != ("label", used)
        }
    else:
        widest = min(int(table.widths.max(initial=0)), _MOST_COLUMNS)
        titles = {place: f"column{place + 1}" for place in range(2, widest) if place not in label_places}
        titles |= {2: "weight"} if 2 in titles and is_numeric(table.column(2)) else {}
    cells = {title: table.column(place) for place, title in titles.items()}
    if heading.words and not (is_edge := table.column(heading.head).filled).all():
        for title, column in cells.items():
            stray = column.filled & ~is_edge  # As in a spreadsheet's row of totals.
            if plain_word(title) in _WEIGHT_WORDS and stray.any():
                column.source.note(
                    f"read as a vertex, and its {title} is ignored", table.line(stray.argmax())
                )
    return {title: partial(column.values, clean) for title, column in cells.items() if column.filled.any()}


def _third_is_label(source: Source, table: Table, glasgow: bool) -> bool:
    wanted = source.options.edge_label
    if table.widths.max(initial=0) < 3 or source.options.third_column == "weight":
        return False
    cells = table.column(2)
    if not cells.filled.any() or not (wanted or glasgow):
        return False
    line = cells.line(int(cells.filled.argmax()))
    return glasgow or not is_numeric(cells) or source.numbers_are_labels(wanted, "the third column", line)


def is_numeric(cells: Cells) -> bool:
    texts = cells[cells.filled][:SAMPLE_ROWS].texts()
    return all(map(_NUMBER.fullmatch, texts)) and any(map(str.isdigit, "".join(texts)))


def _named_places(heading: Heading, wanted: tuple[str, ...]) -> Places:
    words = map(plain_word, named_attributes(wanted, heading.titles))
    return [heading.words.index(word) if word in heading.words else None for word in words]


def _label_column(source: Source, table: Table, heading: Heading) -> int | None:
    """The column that holds labels when the caller names none."""
    words = heading.words
    for word in _LABEL_WORDS:
        if word in words:
            return words.index(word)

    taken = (heading.tail, heading.head, direction_column(table, heading))
    others = [
        place
        for place, word in enumerate(words)
        if place not in taken and word not in ("", "id", PARALLEL) and table.column(place).filled.any()
    ]
    if others and source.options.third_column == "label":
        return others[0]
    for place in others:
        cells = table.column(place)
        table.refuse(cells.filled & ~table.column(heading.head).filled, "{} has a value but no second vertex")
    others = [place for place in others if words[place] not in _WEIGHT_WORDS]
    if not others or source.options.third_column == "weight" or not source.options.edge_label:
        return None
    if len(others) == 1 and words[others[0]] in _CLASS_WORDS:
        return others[0]
    if source.labels_matter:
        choices = " or ".join(f"--edge-label {words[place]}" for place in others)
        cause = f"a column may hold labels: pass {choices} (edge_label=) to match them, or --edge-label none"
        raise source.error(cause, table.line(0))
    return None
