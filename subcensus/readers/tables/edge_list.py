"""Edge lists: one edge to a row, whatever the labels, the separator and the other columns."""

import re
from collections.abc import Iterator

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.attributes import EdgeValues, printed_attributes
from subcensus.readers.files.stream import Stream
from subcensus.readers.limits import Limits
from subcensus.readers.numbering import Numbering
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables import declarations
from subcensus.readers.tables.cells import cell, is_count, is_number, weight_of
from subcensus.readers.tables.ends import ANY_WIDTH, NO_COLUMN, Columns, Ends, ends_of
from subcensus.readers.tables.fields import BLANKS, Fields, Splitter
from subcensus.readers.tables.first_row import check_first_row
from subcensus.readers.tables.layout import Layout
from subcensus.readers.tables.names import plain
from subcensus.readers.tables.numbers import weights_of
from subcensus.readers.tables.sample import TAB, Sample
from subcensus.readers.tables.spelling import with_labels
from subcensus.readers.tables.type_columns import TextTypes
from subcensus.readers.tables.widths import misfit_error

_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|NAME\?|VALUE!|NUM!)")
_SIZE_NAMES = frozenset(["n", "m", "nodes", "vertices", "edges"])
_EXPONENT = ord("e")
_ZERO_IN_BRACES = re.compile(r"""weight['"]?:\s*(?:np\.\w+\()?0\.?0*[,)}]""")


def read_edge_list(text: Stream, sample: Sample, layout: Layout, reading: Reading) -> Parsed:
    limits, columns = reading.limits, layout.columns
    like_mfinder = bool(layout.data) and _like_mfinder(sample, layout) and reading.choice is None
    weights = _Weights(sample, layout, reading)
    if like_mfinder or (columns.tag == NO_COLUMN and weights.by_tags):
        columns = columns._replace(tag=2 if like_mfinder else layout.weights.place)
    splitter, numbering = Splitter(sample.dialect, sample.first_line), Numbering()
    typed = layout.types
    types = [TextTypes(at, at == typed.edge and bool(reading.signs)) for at in typed.used]

    def batches() -> Iterator[Ends]:
        for fields, ends in _read_rows(text, splitter, sample, layout, columns):
            weights.add(fields, ends.tags if columns.tag == layout.weights.place else None)
            for column in types:
                column.add(fields)
            yield ends

    sources, targets, tags = _number_all(batches(), numbering, limits)
    parsed = with_labels("edges", sources, targets, numbering)
    layout.describe(parsed)
    weights.give_to(parsed)
    typed.give_to(parsed, [column.column() for column in types])
    parsed.missing_is_quoted = sample.quotes_missing
    if layout.data:
        if like_mfinder:
            declarations.apply_mfinder(parsed, layout.data, tags)
        else:
            _take_direction(parsed, layout, tags)
        check_first_row(parsed, sample, layout, reading)
        _check_comments(parsed, splitter.doubtful_comment, sample, layout)
        _take_count_line(parsed, layout, reading)
    declarations.apply_comments(parsed, sample.comments, limits)
    if weights.times:
        declarations.apply_removals(parsed, np.concatenate(weights.times))
    limits.check_edges(len(parsed.sources))
    return parsed


class _Weights:
    """The rows' weights. Unless they were asked for, they are read only once a 0 has shown."""

    def __init__(self, sample: Sample, layout: Layout, reading: Reading) -> None:
        column = layout.weights
        dynamic = declarations.is_dynamic(sample.comments)
        self._place = 2 if dynamic else column.place
        self._needed = reading.weighs or column.irregular or dynamic
        self._in_words = column.in_words
        self._pieces: list[Array] = []
        self._rows = 0
        self.by_tags = column.place != NO_COLUMN and not (self._needed or column.in_words)
        self.times: list[Array] | None = [] if dynamic else None
        lines = (" ".join(row.cells) for row in layout.data)
        braces = column.in_braces and (
            reading.needs_weights or any(map(_ZERO_IN_BRACES.search, lines))
        )
        self._in_braces = EdgeValues(reading) if braces else None

    def add(self, fields: Fields, tags: Array | None) -> None:
        """`tags` are those of the weights' column, if it gave them. They show where a 0 may be."""
        self._rows += len(fields.lines)
        if self._in_braces:
            for row in fields.rows():
                self._in_braces.add(printed_attributes(" ".join(row.cells[2:])))
        if self._place == NO_COLUMN:
            return
        if self._needed or tags is None or not tags.all() or (tags == _EXPONENT).any():
            values = weights_of(fields, self._place)
            if self._in_words:
                values = np.array([weight_of(cell(row, self._place)) for row in fields.rows()])
            self._needed = self._needed or bool((values <= 0).any())
            self._pieces += [values] * self._needed
        if self.times is not None:
            self.times.append(weights_of(fields, self._place + 1))

    def give_to(self, parsed: Parsed) -> None:
        if self._in_braces:
            self._in_braces.give_to(parsed)
        elif self._pieces:
            unread = self._rows - sum(map(len, self._pieces))
            parsed.weights = np.concatenate([np.ones(unread), *self._pieces])


def _like_mfinder(sample: Sample, layout: Layout) -> bool:
    bare = sample.dialect.separator in (BLANKS, TAB) and not sample.comments
    return (
        bare
        and not layout.types.used
        and not layout.heading.size
        and layout.columns[:2] == (0, 1)
        and layout.columns.most == 3
    )


def _read_rows(
    text: Stream, splitter: Splitter, sample: Sample, layout: Layout, columns: Columns
) -> Iterator[tuple[Fields, Ends]]:
    def checked(fields: Fields, columns: Columns) -> tuple[Fields, Ends]:
        ends = ends_of(fields, columns)
        if ends.misfit:
            raise misfit_error(ends.misfit, columns, bool(layout.heading.names))
        return fields, ends

    first_line = sample.rows[layout.heading.size - 1].line + 1 if layout.heading.size else 1
    maybe_counts = bool(layout.data and all(map(is_count, layout.data[0].cells)))
    for fields in splitter.batches(text, first_line):
        if maybe_counts and len(fields.lines):
            yield checked(fields.part(0, 1), columns._replace(least=0, most=ANY_WIDTH))
            fields, maybe_counts = fields.part(1), False
        yield checked(fields, columns)


def _number_all(
    batches: Iterator[Ends], numbering: Numbering, limits: Limits
) -> tuple[Array, Array, Array]:
    """Sources, targets and tags. They grow in place, since joining pieces would copy them all."""
    sources, targets, tags = bytearray(), bytearray(), bytearray()
    for ends in batches:
        limits.check_edges(len(tags) + len(ends.tags) - 1)  # one row may be a count line
        numbers = numbering.number(ends.keys)
        limits.check_vertices(numbering.count)
        sources += numbers[0::2].copy().data
        targets += numbers[1::2].copy().data
        tags += ends.tags.data
    return (
        np.frombuffer(sources, np.uint32),
        np.frombuffer(targets, np.uint32),
        np.frombuffer(tags, np.uint8),
    )


def _take_count_line(parsed: Parsed, layout: Layout, reading: Reading) -> None:
    """The first row holds the graph's sizes in the format orca, and may do so in a bare list."""
    required, first = reading.format == "orca", layout.data[0]
    sizes = _SIZE_NAMES.issuperset(map(plain, layout.heading.names))
    bare = sizes and not reading.choice and layout.columns[:2] == (0, 1)
    if required or (reading.format is None and bare and reading.header is not False):
        declarations.apply_count_line(parsed, first, required, reading.limits)
        if parsed.format != "orca" and len(first.cells) > layout.columns.most:
            raise misfit_error(first, layout.columns, has_header=False)


def _take_direction(parsed: Parsed, layout: Layout, tags: Array) -> None:
    if layout.arrows:
        parsed.declare(True, "the edges are written as arrows")
    elif layout.columns.tag != NO_COLUMN:
        declarations.apply_types(parsed, tags)


def _check_comments(parsed: Parsed, line: int, sample: Sample, layout: Layout) -> None:
    """Warn if the comment at `line` could be an edge that starts with #hashtag or #N/A."""
    top = sample.rows[max(layout.heading.size - 1, 0)].line
    could_be_edge = sample.dialect.separator != BLANKS or not is_number(str(parsed.labels[0]))
    if (line > top and could_be_edge) or any(map(_SPREADSHEET_ERROR.match, sample.comments)):
        parsed.warnings.append(
            f"Line {line} starts with # or % and was skipped as a comment, like any other that "
            "does. If that is part of a label, put the label in quotes."
        )
