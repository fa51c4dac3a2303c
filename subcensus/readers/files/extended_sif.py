"""Extended SIF, of Pathway Commons: a table of interactions, then one of their participants.

Unlike in plain SIF, the columns after the third describe the interaction and are no more targets.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from subcensus.readers.files.effort import Effort
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import filled_lines
from subcensus.readers.parsed import Parsed, packed_labels
from subcensus.readers.reading import Reading
from subcensus.readers.tables.read import read_table
from subcensus.readers.tables.sample import TAB

_HEADER = re.compile(r'(?i)\s*"?PARTICIPANT_A"?\t"?INTERACTION_TYPE"?\t"?PARTICIPANT_B\b')
_PARTICIPANTS = re.compile(rb'(?i)\n"?PARTICIPANT"?\t"?PARTICIPANT_TYPE')
_LONGEST_MARK = len('\n"PARTICIPANT"\t"PARTICIPANT_TYPE')


def looks_like_extended_sif(head: str) -> bool:
    return bool(_HEADER.match(head))


def read_extended_sif(text: Stream, reading: Reading) -> Parsed:
    pieces = iter(text)
    rest: list[bytes] = []
    choice = reading.choice or ("PARTICIPANT_A", "PARTICIPANT_B")
    table = replace(reading, format="edges", choice=choice)
    parsed = read_table(Stream(_interactions(pieces, rest)), table, TAB)
    parsed.format = "sif"

    effort = Effort(reading.limits)
    labels = dict.fromkeys(map(str, parsed.labels)) if rest else {}
    known = len(labels)
    effort.found(vertices=known)
    lines = filled_lines(Stream(chain(rest, pieces)), "#")
    next(lines, None)  # the header
    for _, line in effort.each(lines):
        label = line.partition("\t")[0].strip().strip('"')
        effort.found(vertices=label not in labels)
        labels[label] = None
    if len(labels) > known and not reading.two_mode:
        parsed.labels = packed_labels([*labels])
    return parsed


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
