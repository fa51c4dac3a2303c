"""How to read a table as an edge list, or why that would be a guess."""

from dataclasses import dataclass
from itertools import combinations

from subcensus.errors import InputError
from subcensus.readers.reading import Choice
from subcensus.readers.tables.cells import cell, column, is_fraction, is_measure, is_number
from subcensus.readers.tables.ends import ANY_WIDTH, NO_COLUMN, Columns
from subcensus.readers.tables.fields import BLANKS, Row
from subcensus.readers.tables.heading import Heading, find_heading
from subcensus.readers.tables.names import no_such_columns, plain
from subcensus.readers.tables.sample import Sample
from subcensus.readers.wording import bad_line, counted, listed, shown

CHOOSE = "Set the option columns to the two that hold the edges, as in 1,2."
ARROWS = frozenset(["->", "-->", "=>", "→"])

_DASHES = frozenset(["-", "--", "<->", "–", "—"])
_EDGE_TYPES = frozenset(["directed", "undirected", "mutual"])
_ROW_NAMES = frozenset(["", "unnamed0", "index", "row", "edge", "edgeid"])
_COMPARED_COLUMNS = 12
_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"))


@dataclass
class Layout:
    heading: Heading
    columns: Columns
    data: list[Row]  # the sample's rows that are edges
    arrows: bool = False


def plan(sample: Sample, choice: Choice | None) -> Layout:
    heading = find_heading(sample, choice)
    data = sample.rows[heading.size :]
    if not data:
        return Layout(heading, Columns(*heading.ends or (0, 1)), data)
    width = max(len(row.cells) for row in data)
    if not choice or isinstance(choice[0], str):
        _make_room_for_row_names(sample, heading, data)
    if choice and heading.ends and max(heading.ends) >= width:
        raise no_such_columns(choice, heading.names or data[0].cells)

    ends = heading.ends or _first_two(heading, data, width)
    middle = set(column(data, 1)) if width > 2 and not heading.ends else set()
    joined = bool(middle) and middle <= ARROWS | _DASHES
    ends = (0, 2) if joined else ends
    least, most = (0, ANY_WIDTH) if choice else _widths(sample, heading, data, ends)
    if not heading.ends and not joined:
        _check_guess(heading, data, ends, width)
    tag = _type_column(heading, data)
    _note_columns(heading, data, ends, tag)
    return Layout(heading, Columns(*ends, tag, least, most), data, joined and middle <= ARROWS)


def misfit_error(row: Row, columns: Columns) -> InputError:
    text = listed(row.cells)
    if not cell(row, columns.source) or not cell(row, columns.target):
        return bad_line(
            row.line,
            f"({text}) lacks one end of its edge, in column {columns.source + 1} or "
            f"{columns.target + 1}. Complete or remove the line. If each line is a vertex and its "
            "neighbours, if any, set the option format to adjlist.",
        )
    usual = columns.most if len(row.cells) > columns.most else columns.least
    return bad_line(
        row.line,
        f"({text}) has {counted(len(row.cells), 'field')} where others have {usual}. Put labels "
        "that hold spaces or commas in quotes. If each line is a vertex and its neighbours, set "
        "the option format to adjlist. To ignore the other fields, set the option columns, "
        "as in 1,2.",
    )


def _counts_rows(cells: list[str]) -> bool:
    """Whether the cells run 0, 1, 2 … or 1, 2, 3 …"""
    return any(cells == [*map(str, range(first, first + len(cells)))] for first in (0, 1))


def _make_room_for_row_names(sample: Sample, heading: Heading, data: list[Row]) -> None:
    """R writes a name before each row, and nothing above those names."""
    if len(heading.names) < 2 or any(len(row.cells) != len(heading.names) + 1 for row in data):
        return
    first = column(data, 0)
    if sample.starts_quoted and len(set(first)) == len(data):
        heading.names = ["", *heading.names]
        heading.ends = heading.ends and (heading.ends[0] + 1, heading.ends[1] + 1)
    elif _counts_rows(first) and len(data) > 1 and not any(map(is_fraction, column(data, 2))):
        raise bad_line(
            data[0].line,
            "has one field more than the header, and the first may number the rows. Set the "
            "option columns to 2,3 if it does, or else to 1,2.",
        )


def _first_two(heading: Heading, data: list[Row], width: int) -> tuple[int, int]:
    filled = [place for place in range(min(width, _COMPARED_COLUMNS)) if column(data, place)]
    if len(filled) > 2 and heading.names and plain(heading.names[0]) in _ROW_NAMES:
        filled = [place for place in filled if place]
    return (filled[0], filled[1]) if len(filled) > 1 else (0, 1)


def _check_guess(heading: Heading, data: list[Row], ends: tuple[int, int], width: int) -> None:
    """Stop, or warn, where the first two columns do not look like the ends of edges."""
    sources, targets = (column(data, end) for end in ends)
    for opening, closing in _BRACKETS:
        if sources and all(text.count(opening) > text.count(closing) for text in sources):
            raise bad_line(
                data[0].line,
                f"starts with {shown(sources[0])}, whose bracket closes in another field. Remove "
                "the brackets around the edges, or quote labels that hold spaces or commas.",
            )
    if [*map(plain, heading.names[:2])] in (["id", "label"], ["id", "name"]):
        raise bad_line(
            data[0].line,
            "starts a table of vertices, to judge by its header. Give the table of edges. If "
            "this is it, set the option columns, as in 1,2.",
        )
    if width <= 2:
        return
    if any(map(is_fraction, sources)) != any(map(is_fraction, targets)) and any(
        all(map(is_number, cells)) and any(map(is_fraction, cells)) for cells in (sources, targets)
    ):
        raise bad_line(
            data[0].line, f"starts a table with fractions in its first two columns. {CHOOSE}"
        )
    numbered = _counts_rows(sources) and len(data) > 3
    if not numbered and not set(sources).isdisjoint(targets):
        return
    values = [set(column(data, place)) for place in range(min(width, _COMPARED_COLUMNS))]
    for left, right in combinations(range(len(values)), 2):
        shared = values[left] & values[right]
        fewer, more = sorted((len(values[left]), len(values[right])))
        copies = all(cell(row, left) == cell(row, right) for row in data)
        if (left, right) == ends or len(shared) < 2 or copies:
            continue
        doubt = f"columns {left + 1} and {right + 1} look more like the ends of edges"
        attributes = left not in ends and 4 * more < max(len(values[end]) for end in ends)
        if not all(map(is_measure, shared)) and not attributes:
            raise bad_line(data[0].line, f"starts a table whose {doubt} than the first. {CHOOSE}")
        if left == ends[1] and 2 * fewer >= more and 2 * len(shared) >= fewer:
            if heading.names and plain(heading.names[ends[0]]) == "id":
                raise bad_line(data[0].line, f"starts a table whose {doubt} than id. {CHOOSE}")
            heading.warnings.append(f"The first two columns were read, but {doubt}. {CHOOSE}")
            return


def _widths(
    sample: Sample, heading: Heading, data: list[Row], ends: tuple[int, int]
) -> tuple[int, int]:
    """The fewest and the most fields that a row may have without casting doubt on its ends."""
    spaced = sample.dialect.separator == BLANKS
    # The first row may be a count line, which is judged once the edges have been counted.
    rows = data[1:] if len(data) > 1 and all(map(str.isdigit, data[0].cells)) else data
    widest = max(len(row.cells) for row in rows)
    last = max(ends) + 1
    labels = set(column(rows, *ends))
    extras = [text for row in rows for text in row.cells[last:] if text]
    measures = all(map(is_measure, extras))
    numeric = all(map(is_number, labels))

    if named := len(heading.names):
        if measures and widest > named and (spaced or named > last):
            return 0, widest  # an unnamed weight, or decimal commas among commas
        if spaced and not measures and widest > named:
            return (0, ANY_WIDTH) if numeric and last == 2 else (named, named)
        return (named if spaced and last > 2 else 0), named
    if not extras:
        return 0, last
    if all(cell(row, last).startswith("{") for row in rows):
        return 0, ANY_WIDTH
    if numeric and not measures:
        return 0, ANY_WIDTH

    even = all(len(row.cells) == widest for row in rows)
    like_labels = all(map(str.isdigit, extras)) if numeric else not labels.isdisjoint(extras)
    if measures and not numeric:
        like_labels = False
    if spaced and not measures and (like_labels or not even or not _are_types(rows, extras)):
        if even:
            raise bad_line(
                rows[0].line,
                f"has {widest} words, so its labels may hold spaces. If they do, put them in "
                f"quotes or part them by tabs. {CHOOSE}",
            )
        return 0, max(last, min(len(row.cells) for row in rows))
    if like_labels and not even:
        if widest > last + 1 or not numeric:
            return len(rows[0].cells), len(rows[0].cells)
        heading.warnings.append(
            "Only some lines have a third number, which was ignored as a weight. If it is another "
            "neighbour, set the option format to adjlist."
        )
    return (widest if even and spaced else 0), widest


def _are_types(rows: list[Row], extras: list[str]) -> bool:
    """Whether words after the first two are attributes, and not the rest of the labels."""
    shared = not set(column(rows, 0)).isdisjoint(column(rows, 1))
    words = [text for text in extras if not is_measure(text)]
    return shared or 2 * len(set(words)) <= len(words)


def _type_column(heading: Heading, data: list[Row]) -> int:
    """Gephi's column that calls each edge Directed or Undirected."""
    for place, name in enumerate(heading.names[: 4 * _COMPARED_COLUMNS]):
        if plain(name) == "type":
            kinds = {text.casefold() for text in column(data, place)}
            if kinds and kinds <= _EDGE_TYPES:
                return place
    return NO_COLUMN


def _note_columns(heading: Heading, data: list[Row], ends: tuple[int, int], tag: int) -> None:
    def name(place: int) -> str | int:
        return (
            heading.names[place]
            if place < len(heading.names) and heading.names[place]
            else place + 1
        )

    used = {
        place for row in data[-_COMPARED_COLUMNS:] for place, text in enumerate(row.cells) if text
    }
    if others := sorted(used - {*ends, tag}):
        heading.notes.append(
            f"The edges are in columns {shown(name(ends[0]))} and {shown(name(ends[1]))}. "
            f"Weights, times and other columns were ignored: {listed(map(name, others))}."
        )
