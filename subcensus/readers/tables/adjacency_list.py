"""Lines that hold a vertex and its neighbours: plain, or with a relation between them as in SIF."""

import re

from subcensus.readers.files.effort import Effort
from subcensus.readers.files.stream import PIECE, Stream
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import column, counts_up, in_a_series, is_measure, is_number
from subcensus.readers.tables.fields import BLANKS, Dialect, Row, Splitter
from subcensus.readers.tables.first_row import lone_first_row
from subcensus.readers.tables.names import named_ends, plain
from subcensus.readers.tables.sample import COMMA, SEMICOLON, TAB, Sample, take_sample
from subcensus.readers.tables.vocabulary import names_an_end
from subcensus.readers.types.values import UNNAMED, TypeCollector
from subcensus.readers.wording import bad_line, listed

_RELATIONS = re.compile(
    r"pp|pd|pr|rc|cr|gl|pm|mp|interacts.*|in-complex-with|controls-.*|activates|inhibits"
)
_RELATION_NAMES = frozenset(["relation", "relationship", "interactiontype", "type"])
_COLON = re.compile(r":(?:\s+|$)")
_FEW_RELATIONS = 3
_ROWS_PER_RELATION = 5


def read_adjacency_list(text: Stream, reading: Reading) -> Parsed:
    effort = Effort(reading.limits)
    edges = effort.collector()
    data = re.sub(rb"(?m)^[#%].*", b"", text.peek(PIECE))
    separator = next((mark for mark in (SEMICOLON, COMMA) if mark in data), BLANKS)
    if TAB in data and not re.search(rb"[0-9] [0-9]", data):
        separator = TAB
    for _, cells in effort.each(Splitter(Dialect(separator)).rows(text)):
        # The vertex may be set off by a colon, as in "a: b, c".
        first, *others = _COLON.split(cells[0], maxsplit=1) + cells[1:]
        source = edges.vertex(first)
        edges.fan(source, [edges.vertex(label) for label in others if label and label != ":"])
    return edges.parsed("adjlist")


def read_sif(text: Stream, reading: Reading, separator: int | None = None) -> Parsed:
    """Tabs part the fields if there are any, and else spaces do."""
    if separator is None:
        separator = TAB if TAB in text.peek(PIECE) else BLANKS
    effort = Effort(reading.limits)
    edges = effort.collector()
    notes = ["The kinds of interaction were ignored."] * (reading.edge_attribute is None)
    names, kinds = [*UNNAMED, "2"], TypeCollector()
    top = [row for row in take_sample(text, separator).rows if len(row.cells) > 1]
    header = _has_header(top) if reading.header is None else reading.header
    for place, (line, cells) in enumerate(effort.each(Splitter(Dialect(separator)).rows(text))):
        if place == 0 and header:
            notes.append(f"Line {line} was read as the header.")
            names += map(str.casefold, cells[1:2])
            continue
        if len(cells) == 2 or not cells[0]:
            raise bad_line(
                line,
                f"({listed(cells)}) should be a source, an interaction and targets. If the file "
                "is a plain edge list, set the option format to edges.",
            )
        source = edges.vertex(cells[0])
        targets = [edges.vertex(label) for label in cells[2:] if label]
        edges.fan(source, targets)
        if targets and reading.edge_attribute:
            kinds.add(cells[1], len(targets))
    parsed = edges.parsed("sif")
    if (reading.edge_attribute or "").casefold() in names:
        parsed.edge_types = kinds.column()
    elif reading.edge_attribute:
        parsed.attributes = ["interaction"]
    parsed.notes += notes
    parsed.ends_in_columns = True
    if reading.header is None and not header and top and _stands_apart(top):
        parsed.warnings.append(lone_first_row(top[0].line, top[0].cells))
    return parsed


def _has_header(rows: list[Row]) -> bool:
    """Whether the first row names or numbers the columns. Then no other has its relation."""
    if not rows or len(rows[0].cells) < 3 or rows[0].cells[1] in column(rows[1:], 1):
        return False
    cells, labels = rows[0].cells, column(rows[1:], 0, 2)
    if cells[0] == "0" and counts_up(cells):
        return not any(map(is_number, column(rows[1:], 1)))
    named = named_ends(cells) == (0, 2) or all(map(names_an_end, cells[:3:2]))
    named = named and not any(text in labels or in_a_series(text, labels) for text in cells[:3:2])
    return (named and (len(rows) > 1 or not cells[0][-1].isdigit())) or plain(
        cells[1]
    ) in _RELATION_NAMES


def _stands_apart(rows: list[Row]) -> bool:
    """Whether no cell of the first row occurs again, though the other rows repeat a relation."""
    relations = column(rows[1:], 1)
    below = {text for row in rows[1:] for text in row.cells}
    return len(set(relations)) < len(relations) and below.isdisjoint(rows[0].cells)


def looks_like_adjacency_list(sample: Sample) -> bool:
    """Whether each line sets off its first label by a colon, and only the first."""
    firsts, others = [row.cells[0] for row in sample.rows], column(sample.rows, 1)
    if not others or not all(map(_COLON.search, firsts)) or any(map(_COLON.search, others)):
        return False
    vertices = {_COLON.split(text)[0] for text in firsts}
    return all(text.endswith(":") for text in firsts) or not vertices.isdisjoint(others)


def looks_like_sif(sample: Sample) -> bool:
    """Whether the second column holds a few words that join labels in the first and the third."""
    rows = [row for row in sample.rows if len(row.cells) > 1]
    if not rows or is_measure(rows[-1].cells[1]):
        return False
    if named_ends(rows[0].cells) or _has_header(rows) or _stands_apart(rows):
        return False
    relations = set(column(rows, 1))
    sources, targets = set(column(rows, 0)), set(column(rows, 2))
    if not relations or any(len(row.cells) == 2 for row in rows) or relations & (sources | targets):
        return False
    if all(map(_RELATIONS.fullmatch, relations)):
        return True
    return (
        len(relations) <= max(_FEW_RELATIONS, len(rows) // _ROWS_PER_RELATION)
        and 2 * len(relations) <= len(rows)
        and all(text[0].isalpha() and not is_measure(text) for text in relations)
        and all(len(row.cells) == 3 and row.cells[0] != row.cells[2] for row in rows)
        and 2 * len(sources & targets) >= min(len(sources), len(targets))
    )
