"""How many fields the rows of an edge list may have, and the error for a row that does not fit."""

from subcensus.errors import InputError
from subcensus.readers.tables.cells import cell, column, is_measure, is_number
from subcensus.readers.tables.ends import ANY_WIDTH, Columns
from subcensus.readers.tables.fields import BLANKS, Row
from subcensus.readers.tables.heading import Heading
from subcensus.readers.tables.sample import Sample
from subcensus.readers.wording import bad_line, counted, listed, setting

_IF_NEIGHBOURS = " If each line is a vertex and its neighbours, set the option format to adjlist."


def widths(
    sample: Sample, heading: Heading, data: list[Row], ends: tuple[int, int], typed: list[int]
) -> tuple[int, int]:
    """The fewest and the most fields that a row may have without casting doubt on its ends."""
    spaced = sample.dialect.separator == BLANKS
    # The first row may be a count line, which is judged once the edges have been counted.
    rows = data[1:] if len(data) > 1 and all(map(str.isdigit, data[0].cells)) else data
    widest = max(len(row.cells) for row in rows)
    last = max(*ends, *typed) + 1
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
    words = [at for at, text in enumerate(rows[0].cells) if any(map(str.isalpha, text))]
    if spaced and ends != (0, 1) and len(words) > 3 and not sample.starts_quoted:
        raise _spaces_in_labels(rows[0], ends)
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
            raise _spaces_in_labels(rows[0], ends)
        return 0, max(last, min(len(row.cells) for row in rows))
    if like_labels and not even:
        if widest > last + 1 or not numeric:
            return len(rows[0].cells), len(rows[0].cells)
        heading.warnings.append(
            "Only some lines have a third number, which was ignored as a weight. If it is another "
            f"neighbour, set the option format to adjlist; if not, set {_choice_of(ends)}."
        )
    return (widest if even and spaced else 0), widest


def _spaces_in_labels(row: Row, ends: tuple[int, int]) -> InputError:
    return bad_line(
        row.line,
        f"has {len(row.cells)} words, so its labels may hold spaces. If they do, put them in "
        f"quotes or part them by tabs. If not, set {_choice_of(ends)}.",
    )


def _are_types(rows: list[Row], extras: list[str]) -> bool:
    """Whether words after the first two are attributes, and not the rest of the labels."""
    shared = not set(column(rows, 0)).isdisjoint(column(rows, 1))
    words = [text for text in extras if not is_measure(text)]
    return shared or 2 * len(set(words)) <= len(words)


def misfit_error(row: Row, columns: Columns, has_header: bool) -> InputError:
    text = listed(row.cells)
    if row.cells[0].startswith("```"):
        return bad_line(row.line, "is one of Markdown's ``` lines around the table. Remove both.")
    if len(row.cells) == 1 and "::" in row.cells[0]:
        return bad_line(row.line, f"({text}) has :: between its fields. Replace each by a comma.")
    # Lists of neighbours have no header, and start with the vertex.
    if_neighbours = _IF_NEIGHBOURS * (not has_header and columns[:2] == (0, 1))
    if not cell(row, columns.source) or not cell(row, columns.target):
        return bad_line(
            row.line,
            f"({text}) lacks one end of its edge, in column {columns.source + 1} or "
            f"{columns.target + 1}. Complete or remove the line.{if_neighbours}",
        )
    usual = columns.most if len(row.cells) > columns.most else columns.least
    return bad_line(
        row.line,
        f"({text}) has {counted(len(row.cells), 'field')} where others have {usual}. Put labels "
        f"that hold spaces or commas in quotes.{if_neighbours} To ignore the other fields, set "
        f"{_choice_of(columns[:2])}.",
    )


def _choice_of(ends: tuple[int, int]) -> str:
    return setting("columns", f"{ends[0] + 1},{ends[1] + 1}")
