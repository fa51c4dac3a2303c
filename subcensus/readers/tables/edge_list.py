"""Edge lists: one edge to a row, whatever the labels, the separator and the other columns."""

import re
from collections.abc import Iterator

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.files.stream import Stream
from subcensus.readers.limits import Limits
from subcensus.readers.numbering import Numbering
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Choice
from subcensus.readers.tables.cells import is_count, is_number
from subcensus.readers.tables.declarations import apply_comments, apply_count_line, apply_mfinder
from subcensus.readers.tables.ends import ANY_WIDTH, NO_COLUMN, Columns, Ends, ends_of
from subcensus.readers.tables.fields import BLANKS, Dialect, Fields, Splitter
from subcensus.readers.tables.layout import Layout, misfit_error, plan
from subcensus.readers.tables.names import plain
from subcensus.readers.tables.sample import TAB, Sample
from subcensus.readers.tables.spelling import with_labels
from subcensus.readers.wording import listed

_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|NAME\?|VALUE!|NUM!)")
_SIZE_NAMES = frozenset(["n", "m", "nodes", "vertices", "edges"])
_UNDIRECTED, _MUTUAL = b"um"
# In a shorter list, an edge that touches no other is nothing strange.
_ENOUGH_TO_DOUBT = 3


def read_edge_list(
    text: Stream, sample: Sample, choice: Choice | None, count_line: bool | None, limits: Limits
) -> Parsed:
    """`count_line` says whether the first row holds the graph's sizes; None is to find out."""
    layout = plan(sample, choice) if sample.rows else None
    like_mfinder = layout is not None and _like_mfinder(sample, layout) and choice is None
    if layout and like_mfinder:
        layout.columns = layout.columns._replace(tag=2)
    splitter, numbering = Splitter(sample.dialect), Numbering()
    batches = _read_rows(text, splitter, sample, layout)
    sources, targets, tags = _number_all(batches, numbering, limits)
    parsed = with_labels("edges", sources, targets, numbering)
    if layout:
        parsed.notes += layout.heading.notes
        parsed.warnings += layout.heading.warnings
    if layout and layout.data:
        if like_mfinder:
            apply_mfinder(parsed, layout.data, tags)
        else:
            _take_direction(parsed, layout, tags)
        _check_first_row(parsed, layout, numbering, chosen=choice is not None)
        _check_comments(parsed, splitter.doubtful_comment, sample, layout)
        sizes = _SIZE_NAMES.issuperset(map(plain, layout.heading.names))
        bare = sizes and not choice and layout.columns[:2] == (0, 1)
        if count_line or (count_line is None and bare):
            apply_count_line(parsed, layout.data[0], bool(count_line), limits)
            if parsed.format != "orca" and len(layout.data[0].cells) > layout.columns.most:
                raise misfit_error(layout.data[0], layout.columns)
    apply_comments(parsed, sample.comments, limits)
    limits.check_edges(len(parsed.sources))
    return parsed


def _like_mfinder(sample: Sample, layout: Layout) -> bool:
    bare = sample.dialect.separator in (BLANKS, TAB) and not sample.comments
    return bare and not layout.heading.size and layout.columns.most == 3 and not layout.arrows


def _read_rows(
    text: Stream, splitter: Splitter, sample: Sample, layout: Layout | None
) -> Iterator[Ends]:
    columns = layout.columns if layout else Columns(0, 1, most=2)
    first_line = (
        sample.rows[layout.heading.size - 1].line + 1 if layout and layout.heading.size else 1
    )
    maybe_counts = bool(layout and layout.data and all(map(is_count, layout.data[0].cells)))
    for fields in splitter.batches(text, first_line):
        if maybe_counts and len(fields.lines):
            yield _checked(fields.part(0, 1), columns._replace(least=0, most=ANY_WIDTH))
            fields, maybe_counts = fields.part(1), False
        yield _checked(fields, columns)


def _checked(fields: Fields, columns: Columns) -> Ends:
    ends = ends_of(fields, columns)
    if ends.misfit:
        raise misfit_error(ends.misfit, columns)
    return ends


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


def _take_direction(parsed: Parsed, layout: Layout, tags: Array) -> None:
    if layout.arrows:
        parsed.declare(True, "the edges are written as arrows")
    elif layout.columns.tag != NO_COLUMN:
        parsed.declare_each((tags == _UNDIRECTED) | (tags == _MUTUAL), "the Type column says so")


def _check_first_row(parsed: Parsed, layout: Layout, numbering: Numbering, chosen: bool) -> None:
    """Warn where the whole file casts doubt on what its first rows suggested about a header."""
    source, target = layout.columns[:2]
    names = layout.heading.names
    if len(names) > max(source, target):
        pair = [names[source], names[target]]
        if not any(map(is_number, pair)) and all(pair) and _any_known(pair, numbering):
            parsed.warnings.append(
                f"The header's names ({listed(pair)}) also occur as labels. Remove the header "
                "where it is repeated; if the first line is an edge, put a header above it."
            )
    elif not chosen and len(parsed.sources) >= _ENOUGH_TO_DOUBT:
        pair = [layout.data[0].cells[source], layout.data[0].cells[target]]
        last = max(parsed.sources[0], parsed.targets[0])
        alone = min(parsed.sources[1:].min(), parsed.targets[1:].min()) > last
        if alone and not (all(map(is_number, pair)) and is_number(str(parsed.labels[-1]))):
            parsed.warnings.append(
                f"Line {layout.data[0].line} ({listed(pair)}) was read as an edge, but its labels "
                "occur nowhere else. If it is a header, set the option columns to those names; "
                "if it is a title or a count, remove it; if it is an edge, set columns to 1,2."
            )


def _any_known(labels: list[str], numbering: Numbering) -> bool:
    line = " ".join('"{}"'.format(label.replace('"', '""')) for label in labels)
    fields, _ = Splitter(Dialect()).split(line.replace("\n", " ").encode() + b"\n")
    known = numbering.count
    return bool((numbering.number(ends_of(fields, Columns(0, 1)).keys) < known).any())


def _check_comments(parsed: Parsed, line: int, sample: Sample, layout: Layout) -> None:
    """Warn if the comment at `line` could be an edge that starts with #hashtag or #N/A."""
    top = sample.rows[max(layout.heading.size - 1, 0)].line
    could_be_edge = sample.dialect.separator != BLANKS or not is_number(str(parsed.labels[0]))
    if (line > top and could_be_edge) or any(map(_SPREADSHEET_ERROR.match, sample.comments)):
        parsed.warnings.append(
            f"Line {line} starts with # or % and was skipped as a comment, like any other that "
            "does. If that is part of a label, put the label in quotes."
        )
