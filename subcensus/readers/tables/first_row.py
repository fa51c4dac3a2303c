"""Doubts about an edge list's header that only the whole list can raise."""

import numpy as np

from subcensus.graph.labels import Labels
from subcensus.readers.lookalikes import folded
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import cell, column, counts_up, in_a_series, is_number
from subcensus.readers.tables.fields import BLANKS, Row
from subcensus.readers.tables.layout import Layout
from subcensus.readers.tables.sample import Sample
from subcensus.readers.wording import listed, setting

# In a shorter list, an edge that touches no other is nothing strange.
_ENOUGH_TO_DOUBT = 3
_COMPARED_LABELS = 100
_IS_HEADER = f"If it is a header, set {setting('header', True)}"
_IS_EDGE = f"if it is an edge, set {setting('header', False)}"


def check_first_row(parsed: Parsed, sample: Sample, layout: Layout, reading: Reading) -> None:
    ends, names, row = layout.columns[:2], layout.heading.names, layout.data[0]
    if reading.header is not None:
        return
    if len(names) > max(ends):
        pair = [names[end] for end in ends]
        if all(pair) and not any(map(is_number, pair)) and _any_known(pair, parsed):
            parsed.warnings.append(
                f"The header's names ({listed(pair)}) also occur as labels. Remove the header "
                f"where it is repeated. If it is not, set {setting('header', True)}; {_IS_EDGE}."
            )
    elif len(parsed.sources) >= _ENOUGH_TO_DOUBT:
        pair = [cell(row, end) for end in ends]
        if row.cells[0] == "0" and counts_up(row.cells) and _odd_as_an_edge(parsed, sample, row):
            parsed.warnings.append(
                f"Line {row.line} ({listed(row.cells)}) was read as an edge, but pandas writes "
                f"such a header. {_IS_HEADER}; {_IS_EDGE}."
            )
        elif _is_alone(parsed) and _is_unlike(pair, parsed, chosen=reading.choice is not None):
            # A regulator AraC recurs as the gene araC, and that has a warning of its own.
            below = {*map(folded, column(layout.data[1:], *ends))}
            if below.isdisjoint(map(folded, pair)):
                parsed.warnings.append(lone_first_row(row.line, pair))


def lone_first_row(line: int, labels: list[str]) -> str:
    return (
        f"Line {line} ({listed(labels)}) was read as an edge, but its labels occur nowhere else. "
        f"If it is a header, a title or a count, set {setting('header', True)}; {_IS_EDGE}."
    )


def _any_known(names: list[str], parsed: Parsed) -> bool:
    if not isinstance(parsed.labels, Labels) or parsed.labels.text is None:
        return False
    data, ends = parsed.labels.text
    for name in names:
        wanted = np.frombuffer(name.encode(), np.uint8)
        starts = ends[:-1][np.diff(ends) == len(wanted)]
        for step, byte in enumerate(wanted):
            starts = starts[data[starts + step] == byte]
        if len(starts):
            return True
    return False


def _is_alone(parsed: Parsed) -> bool:
    """Whether the first edge touches no other. Its ends are the first two vertices."""
    last = max(parsed.sources[0], parsed.targets[0])
    return bool(min(parsed.sources[1:].min(), parsed.targets[1:].min()) > last)


def _is_unlike(pair: list[str], parsed: Parsed, chosen: bool) -> bool:
    if all(map(is_number, pair)):
        return not chosen and not is_number(str(parsed.labels[-1]))
    others = [*map(str, parsed.labels[2:_COMPARED_LABELS])]
    return not all(in_a_series(text, others) for text in pair)


def _odd_as_an_edge(parsed: Parsed, sample: Sample, row: Row) -> bool:
    """Whether a first row 0, 1 … is not how a list of edges from 0 would start."""
    if sample.comments or len(row.cells) != sample.width or len(sample.rows) < 2:
        return False
    if len(row.cells) > 2 and sample.dialect.separator != BLANKS:
        return True
    second = sample.rows[1].cells[:2]
    follows = not {"0", "1"}.isdisjoint(second) or second in (["2", "3"], ["3", "2"])
    if not follows or sample.dialect.separator == BLANKS:
        return not follows and (len(parsed.sources) > 10 or sample.dialect.separator != BLANKS)
    # Under pandas's header, ids from 1 make 0 the one leaf of a vertex with other edges.
    degrees = np.bincount(np.append(parsed.sources, parsed.targets))
    return bool(degrees[0] == 1 and degrees[1] > 2 and (degrees[1:] == 1).mean() < 0.25)
