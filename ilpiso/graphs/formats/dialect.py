"""How an edge list is laid out: its delimiter, its comments, its title and its header."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from ilpiso.graphs.formats.source import Source
from ilpiso.graphs.formats.table import QUOTED, Table, split, without_comments

SAMPLE_ROWS = 200
_TITLE_ROWS = 6
ARC = re.compile(rb"[^,<>]+>[^>]")
_REMARK = rb"[ \t]#[ \t]++[^0-9\n][^\n]*"
_KIND = "(node|vertex)?(id|name|index)?"
_TAIL = re.compile(f"(node)?(source|src|from|start|origin|tail|parent){_KIND}")
_HEAD = re.compile(f"(node)?(target|tgt|trg|dst|dest|destination|to|end|head|child){_KIND}")
_NUMBERED = re.compile("(node|vertex|id|name|v|user|gene|protein|person)(id)?[12ab]")


@dataclass(frozen=True)
class Heading:
    """The first `rows` rows are not edges. `words` are a header's, in lower case without punctuation."""

    rows: int = 0
    words: tuple[str, ...] = ()
    tail: int = 0
    head: int = 1
    #: Whether the rows were only taken for a title or a header because they are unlike the others.
    guessed: bool = False


def plain_word(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())


def may_be_glasgow(source: Source) -> bool:
    return not source.header and _delimiter(source) == b"," and not _opens_with_header(source, b",")


def has_arcs(source: Source) -> bool:
    """Whether some line is `a>b`, in a list without a header."""
    if b">" not in source.text or not may_be_glasgow(source):
        return False
    line = rb"(?m)^[ \t]*+(?![#%]|//)(?:" + QUOTED + rb'[ \t]*|[^,<>"\n]+)>'
    return re.search(line, source.text) is not None


def rows(source: Source, delimiter: bytes | None, arcs: bool) -> Table:
    """Split at `delimiter`, where None is to detect it and the empty one is white space."""
    text = (
        re.sub(rb"(?i)\Asep=.\n", b"\n", source.text) if source.text[:4].lower() == b"sep=" else source.text
    )
    text = without_comments(text, _REMARK)
    if b"{" in text:
        text = _without_attributes(source, text)
    if delimiter is None:
        delimiter = _delimiter(source)
        if delimiter == b"\t" and not _opens_with_header(source, delimiter):
            return _split_tabs_or_spaces(source, text)
    if not delimiter and b"\xc2\xa0" in text:
        text = text.replace(b"\xc2\xa0", b" ")
    return split(source, text, delimiter + b">" * arcs, quotes=True)


def find_heading(source: Source, table: Table, glasgow: bool) -> Heading:
    """The title and the header, if the first rows look like such. Glasgow's dialect has no header."""
    if source.header is False or not len(table):
        return Heading()
    sample = [table.row(row)[:64].texts() for row in range(min(len(table), SAMPLE_ROWS))]
    if glasgow:
        return Heading(int(_is_title(sample)), guessed=True)
    if heading := _find_header(sample):
        return heading
    if source.header:
        row = next((row for row, cells in enumerate(sample) if len(cells) > 1), 0)
        return Heading(row + 1, tuple(map(plain_word, sample[row])))
    return Heading(_unlike_rows(sample), guessed=True)


def heading_names(table: Table, heading: Heading, names: Collection[str]) -> list[str]:
    """The vertices that the heading would join if it were an edge, as far as `names` has them too."""
    if not heading.rows or (table.widths[heading.rows - 1] < 2):
        return []
    last = table[heading.rows - 1 : heading.rows]
    return [name for place in (heading.tail, heading.head) if (name := last.column(place).text(0)) in names]


def _find_header(sample: list[list[str]]) -> Heading | None:
    for row, cells in enumerate(sample[:_TITLE_ROWS]):
        words = tuple(map(plain_word, cells))
        if ends := _end_columns(words, sample[row + 1 :]):
            names = {cells[place] for place in ends}
            # The rows above are no title if they are numbered edges, or have these very vertices.
            if any(
                (len(above) > 1 and above[1] and _is_numbered(above)) or names & {*above[:2]}
                for above in sample[:row]
            ):
                return None
            return Heading(row + 1, words, *ends)
    return None


def _is_numbered(cells: list[str]) -> bool:
    return all(cell.isdigit() for cell in cells[:2] if cell)


def _end_columns(words: tuple[str, ...], later: list[list[str]]) -> tuple[int, int] | None:
    """The columns of the two ends, if `words` is a header."""
    tails = [place for place, word in enumerate(words) if _TAIL.fullmatch(word)]
    heads = [place for place, word in enumerate(words) if _HEAD.fullmatch(word)]
    if tails and heads and all(words[tails[0] : heads[0]] + words[heads[0] : tails[0]]):
        return tails[0], heads[0]
    numbered = [(place, found[1]) for place, word in enumerate(words) if (found := _NUMBERED.fullmatch(word))]
    if len(numbered) == 2 and later:
        (tail, stem), (head, other_stem) = numbered
        # `node1,node2` is an edge among others such as `node3,node4`.
        alike = re.compile(f"{stem}([0-9]+|[a-z])")
        if stem == other_stem and not any(alike.fullmatch(plain_word(c)) for cells in later for c in cells):
            return tail, head
    return None


def _unlike_rows(sample: list[list[str]]) -> int:
    """The number of leading rows that are words above numbers, or whose width no later row has."""
    wordy = len(list(takewhile(lambda cells: not _is_numbered(cells), sample)))
    declared = any(len(cells) > 1 and not cells[1] and " " not in cells[0] for cells in sample[:wordy])
    if (
        0 < wordy <= min(_TITLE_ROWS, len(sample) - 2)
        and not declared
        and all(map(_is_numbered, sample[wordy:]))
    ):
        return wordy
    width, widths = len(sample[0]), {len(cells) for cells in sample[1:]}
    return int(_is_title(sample) or (bool(widths) and width > 3 and width not in widths))


def _is_title(sample: list[list[str]]) -> bool:
    """Whether the first row is one cell, or a phrase that a spreadsheet has padded with empty ones."""
    if len(sample) < 2 or any(sample[0][1:]):
        return False
    return len(sample[0]) == 1 or (" " in sample[0][0] and any(sample[1][1:2]))


def _opens_with_header(source: Source, delimiter: bytes) -> bool:
    lines = (line.decode(errors="ignore").split(delimiter.decode()) for line in source.opening)
    return _find_header([[cell.strip() for cell in cells] for cells in lines]) is not None


def _delimiter(source: Source) -> bytes:
    """The delimiter that most of the first lines have."""
    lines = [re.sub(QUOTED + rb"|[ \t]\{.*\}$|" + _REMARK, b"x", line) for line in source.opening]
    if all(re.fullmatch(rb"[^\s,;]+ +[^\s,;]+ +-?[0-9]+,[0-9]+", line) for line in lines):
        return b""  # Weights with decimal commas.
    lines = [re.sub(rb"\s*+([,;])\s*|(\s)\s*", lambda gap: gap[1] or _gap(gap[0]), line) for line in lines]
    counts = {mark: sum(mark in line for line in lines) for mark in (b"\t", b";", b",", b"|")}
    counts[b","] += sum(b"," not in line and ARC.match(line) is not None for line in lines)
    best = max(counts, key=counts.__getitem__)
    for mark in counts:
        if counts[mark] and _opens_with_header(source, mark):
            return mark
    spaced = sum(best not in line and b" " in line and b">" not in line for line in lines)
    return best if counts[best] and counts[best] >= spaced - (not lines[-1].count(b" ")) else b""


def _gap(spaces: bytes) -> bytes:
    return b"\t" if b"\t" in spaces else b" "


def _split_tabs_or_spaces(source: Source, text: bytes) -> Table:
    """Tabs may be delimiters between names that hold spaces, or only more white space."""
    if b" " in text:
        table = split(source, text, b"\t", quotes=True)
        if table[1:].column(0).filled.all() and table[1:].column(1).filled.all():
            return table
    table = split(source, text, quotes=True)
    if b" " in text and len(np.unique(table.widths[1:])) > 1:
        return split(source, text, b"\t", quotes=True)
    return table


def _without_attributes(source: Source, text: bytes) -> bytes:
    """Reduce the dictionaries that `networkx.write_edgelist` puts on each line to their labels."""
    if not re.search(rb"(?m)[ \t]\{('.*)?\}[ \t]*$", source.opening[-1] if source.opening else b""):
        return text
    from ast import literal_eval

    key = "label" if source.edge_label in (None, "auto") else source.edge_label

    def label(found: re.Match[bytes]) -> bytes:
        if repr(key).encode() not in found[2]:
            return b""
        try:
            value = literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", found[2].decode())).get(key, "")
        except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError):
            line = text.count(b"\n", 0, found.start()) + 1
            raise source.error("the attributes are not a dictionary of plain values", line) from None
        source.third_column = "label"
        return found[1] + b'"' + str(value).replace('"', '""').encode() + b'"'

    return re.sub(rb"(?m)([ \t])(\{'.*\})[ \t]*$", label, re.sub(rb"(?m) \{\}[ \t]*$", b"", text))
