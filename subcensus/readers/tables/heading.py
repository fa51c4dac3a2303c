"""The rows above a table's data: titles, a lone count and the header."""

import re
from dataclasses import dataclass, field

from subcensus.readers.reading import Choice
from subcensus.readers.tables.cells import cell, column, is_count, is_measure, is_number
from subcensus.readers.tables.fields import BLANKS, Row, Splitter
from subcensus.readers.tables.names import chosen_ends, named_ends, no_such_columns, plain
from subcensus.readers.tables.sample import MAX_TITLE_ROWS, Sample
from subcensus.readers.wording import shown


@dataclass
class Heading:
    size: int  # how many of the sample's rows are not data
    names: list[str] = field(default_factory=list)
    ends: tuple[int, int] | None = None  # if the names show them
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_heading(sample: Sample, choice: Choice | None) -> Heading:
    rows = sample.rows
    if choice and any(isinstance(part, str) for part in choice):
        heading = _asked_header(sample, choice)
    else:
        places = chosen_ends(choice, []) if choice else None
        heading = _known_header(sample) or _unlike_the_data(sample, places or (0, 1))
        heading.ends = places or heading.ends

    titles = rows[: heading.size]
    if titles and heading.names == titles[-1].cells:
        heading.notes.append(f"Line {titles.pop().line} was read as the header.")
    numeric = all(map(is_number, column(sample.body, *(heading.ends or (0, 1)))))
    for row in titles:
        skipped = f"Line {row.line} ({shown(' '.join(row.cells).strip())}) was skipped as a title."
        could_be_edge = len(row.cells) == sample.width or not (numeric or heading.names)
        if could_be_edge and sum(map(bool, row.cells)) > 1:
            heading.warnings.append(f"{skipped} If it is an edge, put it below the first edge.")
        else:
            heading.notes.append(skipped)
    return heading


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
        if edges_above or _are_labels([row.cells[end] for end in ends], below):
            return None
        return Heading(place + 1, row.cells, ends)
    names = _commented_names(sample)
    if len(names) == sample.width and (ends := named_ends(names)):
        heading = _unlike_the_data(sample, ends)
        return heading if heading.names else Heading(heading.size, names, ends)
    return None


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
        if words == [*map(str, range(len(words)))] and (not row.cells[0] or not measures):
            return not row.cells[0] or labels.isdisjoint(words)  # pandas numbers unnamed columns
        own = [cell(row, end) for end in ends]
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
        return even and len(row.cells) != width and _reads_as_title(row, below, sample)

    size = 0
    while width > 1 and size < len(rows) - len(body) and is_heading(rows[size], rows[size + 1 :]):
        size += 1
    last = rows[size - 1].cells if size else []
    fits = len(last) == width or (len(last) == width - 1 and sample.starts_quoted)
    return Heading(size, last if fits and len(last) > 1 else [])


def _reads_as_title(row: Row, below: list[Row], sample: Sample) -> bool:
    """Whether a row of the wrong width is a title, and not an edge with a space in a label."""
    if len(row.cells) < sample.width and sample.dialect.separator != BLANKS:
        return sample.starts_quoted and [plain(r.cells[0]) for r in below[:2]] == ["1", "2"]
    used = {text for other in below for text in other.cells}
    return used.isdisjoint(row.cells) and not all(map(is_measure, row.cells[2:] or ["x"]))
