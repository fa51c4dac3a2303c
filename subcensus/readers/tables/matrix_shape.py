"""Where a matrix would lie in a table.

Words mark the headings above and the labels beside the entries. A first row or column of numbers
may be labels too, so each way is tried. Of several headings, the one that tells most rows or
columns apart is taken, and the others name groups.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from subcensus.readers.tables.cells import (
    cell,
    column,
    counts_up,
    is_entry,
    is_number,
)
from subcensus.readers.tables.fields import BLANKS, Row
from subcensus.readers.tables.sample import MAX_TITLE_ROWS, Sample

_MOST_LABEL_COLUMNS = 6


@dataclass
class Shape:
    first_line: int  # of the entries
    left: int  # the first column of entries
    size: int  # how many columns of entries
    label_columns: tuple[int, ...] = ()  # those that label the rows, if need be joined
    names: list[str] | None = None  # of the columns of entries
    names_line: int = 0
    corner: str | None = None  # the heading above the labels
    # Columns of words among or after the entries. The shape counts them as if they came first.
    moved: tuple[int, ...] = ()
    is_full: bool = False  # whether zeros are written out, so that a row without entries is no row
    notes: list[str] = field(default_factory=list)

    def order(self, width: int) -> list[int]:
        """The table's columns in the order in which the shape counts them."""
        return [*self.moved, *(place for place in range(width) if place not in self.moved)]


def _mostly_words(cells: Sequence[str]) -> bool:
    filled = [text for text in cells if text and text not in "xX"]  # a cross, or a name
    words = {text for text in set(filled) if not is_entry(text)}
    return 2 * sum(text in words for text in filled) > len(filled)


def shapes_in(sample: Sample, header: bool | None) -> Iterator[tuple[Shape, list[Row]]]:
    """Each way to lay a matrix over the table, with the sample's rows of entries."""
    width = max(len(row.cells) for row in sample.rows)
    places = (at for at in range(width) if min(at, width - at) <= _MOST_LABEL_COLUMNS)
    worded = [at for at in places if at < sample.index_columns or _holds_words(sample, at)]
    left = max(worded, default=-1) + 1
    if left - len(worded) < 2 or width - left > left - len(worded):
        yield from _shapes_from(sample, left, header)
        return
    order = Shape(0, 0, 0, moved=tuple(worded)).order(width)
    rows = [Row(row.line, [cell(row, at) for at in order]) for row in sample.rows]
    for shape, below in _shapes_from(replace(sample, rows=rows, head=b""), len(worded), header):
        names = [shape.corner or "", *(shape.names or [])]
        headed = shape.names and not any(map(is_number, names[:2])) and names[1] not in ("V1", "V2")
        if headed and len(worded) < 3:
            yield replace(shape, moved=tuple(worded)), below


def _shapes_from(
    sample: Sample, left: int, header: bool | None
) -> Iterator[tuple[Shape, list[Row]]]:
    """The same, where words end at the column `left`."""
    rows = sample.rows
    # A sheet's table need not start in its first column.
    indent = min(next(at for at, text in enumerate(row.cells) if text) for row in rows)
    for above, below in _splits(rows, left, header):
        first = max(left, indent if above else 0)
        ids = [cell(row, first) for row in below]
        distinct = all(ids) and len(set(ids)) == len(ids) and not sample.bare
        # Numbers beside words are labels only if they count the rows, or the words name groups.
        labelled = left > 0 and all(cell(row, left - 1) for row in below)
        unnamed = bool(above) and len(ids) > 2 and counts_up(ids) and cell(above[0], first) == ""
        shapes = [_shape(sample, above, below, first, labelled=left > 0)]
        if (_count(ids) or unnamed) if labelled else distinct:
            shapes.insert(0, _shape(sample, above, below, first + 1))
        yield from ((one, below) for one in shapes if not _skips_entries(one, above, left))


def _skips_entries(shape: Shape, above: list[Row], left: int) -> bool:
    """Whether a labelled row of numbers was taken for a heading, and then names no column."""
    if not above or not left or shape.names_line in (0, above[-1].line):
        return False
    label, numbers = cell(above[-1], left - 1), [*filter(None, above[-1].cells[shape.left :])]
    count_the_columns = len(numbers) > 2 and counts_up(numbers)
    return bool(label and numbers) and not _mostly_words(numbers) and not count_the_columns


def _holds_words(sample: Sample, place: int) -> bool:
    """Judged below any headings, but the name of a group may stand in its first row only."""
    cells = column(sample.body, place)
    if not cells and not any(column(sample.body, *range(place))):
        cells = [row.cells[place] for row in sample.rows[1:] if _has_entries(row, place)]
    return _mostly_words(cells)


def _has_entries(row: Row, label: int) -> bool:
    return len(row.cells) > label + 1 and not _mostly_words(row.cells[label + 1 :])


def _splits(
    rows: list[Row], left: int, header: bool | None
) -> Iterator[tuple[list[Row], list[Row]]]:
    """Each way to part the headings from the rows of entries."""
    top = _headings(rows, left, header)
    while top < len(rows) - 1 and len(rows[top].cells) == 1 and _is_title(rows, top):
        top += 1
    headings = [row for row in rows[:top] if len(row.cells) > max(left, 1)]
    if headings or not header:
        yield headings, rows[top:]
    numbers = [text for text in rows[top].cells[left:] if text]
    if header is False or top == len(rows) - 1 or len(numbers) < 2:
        return
    distinct = len(set(numbers[1:])) == len(numbers) - 1
    named = any(all(row.cells[left + 1 :]) and len(row.cells) > left + 2 for row in headings)
    counts = _count(numbers) or (not is_number(numbers[0]) and counts_up(numbers[1:]))
    if counts if named else header or distinct:
        yield [*headings, rows[top]], rows[top + 1 :]


def _count(cells: list[str]) -> bool:
    return len(cells) > 3 and counts_up(cells)


def _headings(rows: list[Row], left: int, header: bool | None) -> int:
    """How many rows lie above the entries, to judge by their words."""
    if header is False:
        return 0
    top = numeric = 0
    for place, row in enumerate(rows[: min(MAX_TITLE_ROWS, len(rows) - 1)]):
        if _mostly_words(row.cells[left:]):
            top = place + 1
        elif (numeric := numeric + any(row.cells[max(left, 1) :])) > 1:
            break  # words further down are bad entries
    return top


def _is_title(rows: list[Row], place: int) -> bool:
    """Whether a row of one cell is a title or the number of vertices, and not a row of blanks."""
    below_headings = any(len(row.cells) > 1 for row in rows[:place])
    return not below_headings and rows[place].cells[0] not in ("0", "1")


def _shape(
    sample: Sample, above: list[Row], below: list[Row], left: int, labelled: bool = True
) -> Shape:
    width = max(len(row.cells) for row in below)
    shape = Shape(above[-1].line + 1 if above else below[0].line, left, width - left)
    filled = (row.cells[left:] for row in below if len(row.cells) > left)
    shape.is_full = all(len(cells) == shape.size and all(cells) for cells in filled)
    shape.is_full = shape.is_full and any("0" in row.cells[left:] for row in below)
    if labelled:
        columns = [[cell(row, at) for row in below] for at in range(left)]
        shape.label_columns = _telling(columns)
    if not above:
        return shape
    # R writes no cell above the labels, and between blanks there can be no empty one.
    fields = max(width, sample.fields_in(below[0]))
    short = [bool(left and row.cells[0]) and sample.fields_in(row) == fields - 1 for row in above]
    lines = [row.cells[left - lacks :] for row, lacks in zip(above, short, strict=True)]
    if sample.dialect.separator == BLANKS and width - len(above[-1].cells) not in (0, 1):
        return shape  # a title of several words
    size = max(map(len, lines))
    lines = [names + [""] * (size - len(names)) for names in lines]
    chosen = _telling(lines)
    shape.names = [
        " ".join(filter(None, parts)) for parts in zip(*(lines[at] for at in chosen), strict=True)
    ]
    shape.is_full = shape.is_full and size == shape.size
    shape.size, shape.names_line = size, above[chosen[-1]].line
    if labelled:
        shape.corner = "" if short[chosen[-1]] else cell(above[chosen[-1]], shape.label_columns[-1])
    if len(above) > len(chosen) or (labelled and sum(map(any, columns)) > len(shape.label_columns)):
        shape.notes.append("Further headings above or beside the matrix were skipped.")
    return shape


def _telling(headings: list[list[str]]) -> tuple[int, ...]:
    """The heading that tells most apart, or several if it takes them, as genus and species do."""

    def worth(place: int) -> tuple[bool, int, int]:
        cells = set(headings[place]) - {""}
        full = 2 * sum(map(bool, headings[place])) > len(headings[place])
        return full and not all(map(is_number, cells)), len(cells), place

    best = max(range(len(headings)), key=worth)
    if len(set(headings[best])) == len(headings[best]):
        return (best,)
    worded = tuple(place for place in range(len(headings)) if worth(place)[0])
    return worded or (best,)


def labels_in(row: Row, shape: Shape) -> str:
    return " ".join(filter(None, (cell(row, place) for place in shape.label_columns)))
