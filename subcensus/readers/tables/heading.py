"""The rows above a table's data: titles, a lone count and the header."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from subcensus.readers.reading import Choice, Reading
from subcensus.readers.tables import vocabulary
from subcensus.readers.tables.cells import (
    cell,
    column,
    counts_up,
    in_a_series,
    is_count,
    is_measure,
    is_number,
    value_of,
)
from subcensus.readers.tables.fields import BLANKS, Row, Splitter
from subcensus.readers.tables.names import chosen_ends, named_ends, no_such_columns, plain
from subcensus.readers.tables.sample import MAX_TITLE_ROWS, Sample
from subcensus.readers.tables.type_columns import heads_types
from subcensus.readers.wording import listed, setting, shown

_NAMES = 50  # of a row's cells, so many are looked at
_LOW_ID = 3  # a list that starts with the edge 0 1 has further ids up to this
# Where this many labels agree in one of these traits, two words that both differ are no labels.
_ENOUGH_LABELS = 6
_TRAITS: tuple[Callable[[str], bool], ...] = (
    lambda text: any(map(str.isdigit, text)),
    lambda text: text[0].isupper(),
    lambda text: text.isupper(),
    lambda text: len(text) == 1,
)


@dataclass
class Heading:
    size: int  # how many of the sample's rows are not data
    names: list[str] = field(default_factory=list)
    ends: tuple[int, int] | None = None  # if the names show them
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_heading(sample: Sample, reading: Reading, likely: tuple[int, int]) -> Heading:
    """`likely` are the columns to take for the ends of the edges until a header says better."""
    rows, choice = sample.rows, reading.choice
    header = sample.header if reading.header is None else reading.header
    if header is None and not sample.named and heads_types(sample, reading):
        header = True
    if choice and any(isinstance(part, str) for part in choice):
        heading = _asked_header(sample, choice)
    else:
        places = chosen_ends(choice, []) if choice else None
        heading = _found_header(sample, places or likely, header)
        heading.ends = places or heading.ends
    if sample.named and heading.size == 1 and heading.names:
        return heading

    titles = rows[: heading.size]
    if titles and heading.names == titles[-1].cells:
        heading.notes.append(f"Line {titles.pop().line} was read as the header.")
    numeric = all(map(is_number, column(sample.body, *(heading.ends or likely))))
    for row in titles:
        skipped = f"Line {row.line} ({shown(' '.join(row.cells).strip())}) was skipped as a title."
        could_be_edge = len(row.cells) == sample.width or not (numeric or heading.names)
        if could_be_edge and sum(map(bool, row.cells)) > 1:
            heading.warnings.append(f"{skipped} If it is an edge, put it below the first edge.")
        else:
            heading.notes.append(skipped)
    return heading


def _found_header(sample: Sample, ends: tuple[int, int], header: bool | None) -> Heading:
    rows = sample.rows
    titles = next((at for at, row in enumerate(rows) if len(row.cells) > 1), 0)
    titles *= not sample.in_memory
    if header is False:
        return Heading(titles)
    heading = _known_header(sample) or _unlike_the_data(sample, ends)
    if sample.named and not (heading.size > 1 and heading.names):
        return _frame_header(sample, ends, header)
    if sample.in_memory and not heading.names:
        heading = Heading(0)  # a row that lacks an end is a fault there, and no title
    if header and not (heading.size and heading.names):
        place = max(heading.size - 1, titles)
        return Heading(place + 1, rows[place].cells, named_ends(rows[place].cells))
    return heading


def _frame_header(sample: Sample, ends: tuple[int, int], header: bool | None) -> Heading:
    """A data frame's names, unless they are the first edge of a file that had no header."""
    names = sample.rows[0].cells
    heading = Heading(1, names, named_ends(names))
    own, labels = [cell(sample.rows[0], end) for end in ends], column(sample.rows[1:], *ends)
    if header or not all(own) or not labels:
        return heading
    if all(map(is_number, own)):
        like_an_edge = all(map(is_number, labels))
    else:
        like_an_edge = all(text in labels or in_a_series(text, labels) for text in own)
        like_an_edge = like_an_edge or (not heading.ends and not set(own).isdisjoint(labels))
    if not like_an_edge or _words_over_numbers(sample.rows[0], sample.rows[1:], ends):
        return heading
    if names[sample.index_columns] == "0" and counts_up(names[sample.index_columns :]):
        return heading
    doubt = (
        f"The columns' names ({listed(own)}) look like an edge that pandas took for a header, and "
        f"were read as one. If that is right, set {setting('header', False)}; if they are names, "
        f"set {setting('header', True)}."
    )
    return Heading(0, warnings=[doubt])


def _commented_names(sample: Sample) -> list[str]:
    """The last comment above the data, which may be the header."""
    line = sample.comments[-1].lstrip("#% ") if sample.comments else ""
    fields, _ = Splitter(sample.dialect).split(line.encode() + b"\n")
    return next((row.cells for row in fields.rows()), [])


def _asked_header(sample: Sample, choice: Choice) -> Heading:
    for place, row in enumerate(sample.rows[:MAX_TITLE_ROWS]):
        if ends := chosen_ends(choice, row.cells):
            return Heading(place + 1, row.cells, ends)
    names = _commented_names(sample)
    if ends := chosen_ends(choice, names):
        return Heading(0, names, ends)
    raise no_such_columns(choice, max((row.cells for row in sample.rows[:3]), key=len))


def _known_header(sample: Sample) -> Heading | None:
    rows = sample.rows
    widest = max(len(row.cells) for row in sample.body)
    for place, row in enumerate(rows[:MAX_TITLE_ROWS]):
        ends = named_ends(row.cells)
        if not ends or (sample.dialect.separator == BLANKS and len(row.cells) > widest):
            continue
        below = column((other for other in rows[place + 1 :] if other.cells != row.cells), *ends)
        above = column((other for other in rows[:place] if len(other.cells) > max(ends)), *ends)
        edges_above = len(set(above)) < len(above) or not set(above).isdisjoint(below)
        like_an_edge = _are_labels([row.cells[end] for end in ends], below)
        if edges_above or (like_an_edge and not _heads_a_category(row, rows[place + 1 :], ends)):
            return None
        return Heading(place + 1, row.cells, ends)
    names = _commented_names(sample)
    ends = named_ends(names)
    if len(names) == sample.width > 1 and (ends or all(map(vocabulary.names_an_end, names[:2]))):
        heading = _unlike_the_data(sample, ends or (0, 1))
        return heading if heading.names else Heading(heading.size, names, ends)
    return None


def _heads_a_category(row: Row, below: list[Row], ends: tuple[int, int]) -> bool:
    """Whether a word of the row stands above a few other values that repeat."""
    others = (at for at, text in enumerate(row.cells[:_NAMES]) if at not in ends and text.isalpha())
    return any(
        row.cells[at] not in (values := set(column(below, at)))
        and 0 < 10 * len(values) <= len(below)
        for at in others
    )


def _are_labels(names: list[str], labels: list[str]) -> bool:
    """Whether the names recur as labels, or belong to a series of them such as v1, v2, v3."""
    if not set(names).isdisjoint(labels):
        return True
    stem = names[0][:-1]
    series = re.compile(re.escape(stem) + (r"[0-9]+" if names[0][-1].isdigit() else "[A-Za-z]"))
    return stem == names[1][:-1] and any(map(series.fullmatch, labels))


def _unlike_the_data(sample: Sample, ends: tuple[int, int]) -> Heading:
    """The leading rows that differ in kind from those further down."""
    rows, body, width = sample.rows, sample.body, sample.width
    filled = {place: column(body, place) for place in range(width)}
    measures = [p for p, cells in filled.items() if cells and all(map(is_measure, cells))]
    even = all(len(row.cells) == width for row in body)
    numeric = all(end in measures for end in ends)

    def is_heading(row: Row, below: list[Row]) -> bool:
        words = [text for text in row.cells if text]
        labels = set(column((other for other in below if other.cells != row.cells), *ends))
        if len(words) == 1:
            return is_count(words[0]) or words[0] not in labels
        if words[0] == "0" and counts_up(words) and len(row.cells) >= width:
            return not row.cells[0] or _unlike_numbers(row, below, labels)
        own = [cell(row, end) for end in ends]
        over = _words_over_numbers(row, below, ends) if len(row.cells) >= width else []
        if len(over) > 1 or any(map(vocabulary.names_an_attribute, over)):
            return True
        if numeric and len(row.cells) == width:
            return not any(text and is_measure(text) for text in own) and labels.isdisjoint(own)
        if numeric:
            return not all(map(is_measure, own))
        if not labels.isdisjoint(own):
            return False
        if any(not is_measure(cell(row, place)) for place in measures):
            return not any(map(is_number, own)) or len(row.cells) != width
        if not row.cells[0] and filled[0]:
            return True
        if len(row.cells) >= width and _reads_as_names(row, below, ends):
            return True
        return even and len(row.cells) != width and _reads_as_title(row, below, sample)

    size = int(len(rows) == 1 and _is_lone_header(rows[0].cells))
    while width > 1 and size < len(rows) - len(body) and is_heading(rows[size], rows[size + 1 :]):
        size += 1
    last = rows[size - 1].cells if size else []
    fits = width <= len(last) <= max(len(row.cells) for row in rows[size:] or rows)
    fits = fits or (len(last) > width and sample.dialect.separator != BLANKS and all(last))
    fits = fits or (len(last) == width - 1 and sample.starts_quoted)
    return Heading(size, last if fits and len(last) > 1 else [])


def _is_lone_header(cells: list[str]) -> bool:
    """Whether the only row of a table names its columns."""
    if any(map(is_number, cells)) or len(cells) < 2:
        return False
    known = [*map(vocabulary.names_an_end, cells[:2])]
    return not cells[0] or all(known) or any(map(vocabulary.names_an_attribute, cells[2:]))


def _unlike_numbers(row: Row, below: list[Row], labels: set[str]) -> bool:
    """Whether a row 0, 1, 2 … is how pandas heads unnamed columns, and cannot be an edge."""
    if not any(map(is_number, labels)):
        return True
    columns = (column(below, place) for place in range(len(row.cells)))
    if any(len(cells) > 1 and not any(map(is_count, cells)) for cells in columns):
        return True
    return len(below) > 2 and all(value_of(text) > _LOW_ID for text in labels if is_number(text))


def _words_over_numbers(row: Row, below: list[Row], ends: tuple[int, int]) -> list[str]:
    """The words of the row that stand above columns of numbers, other than the ends."""
    words = ((at, text) for at, text in enumerate(row.cells[:_NAMES]) if not is_measure(text))
    return [
        text
        for at, text in words
        if at not in ends and (cells := column(below, at)) and all(map(is_number, cells))
    ]


def _reads_as_names(row: Row, below: list[Row], ends: tuple[int, int]) -> bool:
    """Whether words that occur nowhere below are a header, by their meaning or their form."""
    own, labels = [cell(row, end) for end in ends], set(column(below, *ends))
    if any(is_measure(text) or in_a_series(text, labels) for text in own):
        return False
    if all(map(vocabulary.names_an_end, own)):
        return True
    if len(labels) >= _ENOUGH_LABELS and any(map(vocabulary.names_a_thing, own)):
        return True
    for place, text in enumerate(row.cells[:_NAMES]):
        named = vocabulary.names_an_attribute(text) or vocabulary.names_a_graph(text)
        values = set(column(below, place))
        # Above a constant column, only its name differs.
        named = (named and len(text) > 3) or (len(values) == 1 and len(below) >= _ENOUGH_LABELS)
        if named and place not in ends and text not in values and not is_measure(text):
            return True
    return len(labels) >= _ENOUGH_LABELS and any(
        len(kind := {*map(trait, labels)}) == 1 and kind.isdisjoint(map(trait, own))
        for trait in _TRAITS
    )


def _reads_as_title(row: Row, below: list[Row], sample: Sample) -> bool:
    """Whether a row of the wrong width is a title, and not an edge with a space in a label."""
    if len(row.cells) < sample.width and sample.dialect.separator != BLANKS:
        return sample.starts_quoted and [plain(r.cells[0]) for r in below[:2]] == ["1", "2"]
    used = {text for other in below for text in other.cells}
    return used.isdisjoint(row.cells) and not all(map(is_measure, row.cells[2:] or ["x"]))
