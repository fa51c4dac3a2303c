"""Extended SIF, of Pathway Commons: a table of interactions, then one of their participants.

Unlike in plain SIF, the columns after the third describe the interaction and are no more targets.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from subcensus.readers.files.effort import Effort
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import filled_lines
from subcensus.readers.parsed import Parsed, Typing, packed_labels
from subcensus.readers.reading import Reading
from subcensus.readers.tables.read import read_table
from subcensus.readers.tables.sample import TAB
from subcensus.readers.types.values import asks_for_unnamed, column_of

_HEADER = re.compile(r'(?i)\s*"?PARTICIPANT_A"?[\t,;]"?INTERACTION_TYPE"?[\t,;]"?PARTICIPANT_B\b')
_PARTICIPANTS = re.compile(rb'(?i)\n"?PARTICIPANT"?[\t,;]"?PARTICIPANT_TYPE')
_FIRST_CELL = re.compile(r'[^\t]*+(?=\t)|"[^"]*+"|[^,;]*+')
_TYPE_COLUMN = "PARTICIPANT_TYPE"
_LONGEST_MARK = len('\n"PARTICIPANT"\t"PARTICIPANT_TYPE')
# The kinds of interaction that Pathway Commons has.
_INTERACTION = re.compile(
    r"controls-[a-z-]+|(?:in-complex|interacts|reacts)-with|neighbor-of|catalysis-precedes"
    r"|chemical-affects|consumption-controlled-by|used-to-produce"
)
_SNIFFED_LINES = 300
_NO_HEADER = (
    "The file looks like extended SIF without its header, so the columns after the third were "
    "ignored. If that is right, set the option columns to 1,3; if they are more targets, set the "
    "option format to sif."
)


def has_extended_header(head: str) -> bool:
    return bool(_HEADER.match(head))


def looks_like_bare_extended_sif(head: str) -> bool:
    """Whether all lines have as many further columns, and no participant is in the fourth."""
    if head.partition("\n")[0].count("\t") < 3:
        return False
    rows = [line.split("\t") for line in head.split("\n", _SNIFFED_LINES)[:-1] if line]
    if len({*map(len, rows)}) != 1 or not all(_INTERACTION.fullmatch(row[1]) for row in rows):
        return False
    return {row[3] for row in rows}.isdisjoint(row[end] for row in rows for end in (0, 2))


def read_extended_sif(text: Stream, reading: Reading, header: bool) -> Parsed:
    pieces = iter(text)
    rest: list[bytes] = []
    table = replace(reading, format="edges", choice=reading.choice or (0, 2), header=header)
    if asks_for_unnamed(reading.edge_types):
        table = replace(table, edge_types="2")
    parsed = read_table(Stream(_interactions(pieces, rest)), table, None if header else TAB)
    parsed.warnings += [_NO_HEADER] * (not header)
    parsed.format = "sif"

    effort = Effort(reading.limits)
    labels = {str(label): place for place, label in enumerate(parsed.labels if rest else ())}
    known = len(labels)
    effort.found(vertices=known)
    lines = filled_lines(Stream(chain(rest, pieces)), "#")
    next(lines, None)  # the header
    wanted = reading.vertex_types or ""
    typed, types = asks_for_unnamed(wanted) or wanted.upper() == _TYPE_COLUMN, []
    for _, line in effort.each(lines):
        label, others = _first_cell(line)
        if label and label not in labels:
            effort.found(vertices=1)
            labels[label] = len(labels)
        if label and typed and (labels[label] < known or not reading.two_mode):
            types.append((labels[label], _first_cell(others + "\t" * ("\t" in line))[0]))
    if len(labels) > known and not reading.two_mode:
        parsed.labels = packed_labels([*labels])
    parsed.vertex_attributes = [_TYPE_COLUMN] * bool(rest)
    if types:
        vertices, values = zip(*types, strict=True)
        parsed.typing = Typing(np.array(vertices), column_of(values))
    return parsed


def _first_cell(line: str) -> tuple[str, str]:
    """The first cell, and the line after its separator."""
    end = _FIRST_CELL.match(line).end()  # type: ignore[union-attr]
    return line[:end].strip().strip('"'), line[end + 1 :]


def _interactions(pieces: Iterator[bytes], rest: list[bytes]) -> Iterator[bytes]:
    """The text above the participants. What was taken of the text below goes to `rest`."""
    held = b""
    for piece in pieces:
        held += piece
        if match := _PARTICIPANTS.search(held):
            rest.append(held[match.start() :])
            yield held[: match.start()]
            return
        yield held[:-_LONGEST_MARK]
        held = held[-_LONGEST_MARK:]
    yield held
