"""The one way from a table to edges."""

import re

from subcensus.readers.files.stream import Stream
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.adjacency_list import (
    looks_like_adjacency_list,
    looks_like_sif,
    read_adjacency_list,
    read_sif,
)
from subcensus.readers.tables.edge_list import read_edge_list
from subcensus.readers.tables.matrix import looks_like_matrix, read_matrix
from subcensus.readers.tables.sample import take_sample


def read_table(text: Stream, reading: Reading, separator: int | None = None) -> Parsed:
    format, choice, limits = reading.format, reading.choice, reading.limits
    sample = take_sample(text, separator)
    warnings: list[str] = []
    free = format is None and choice is None
    # SNAP and KONECT announce their edge lists, which may happen to be square.
    announced = any(re.match(r"%\s*(a?sym|bip)\b|# FromNode", line) for line in sample.comments)
    if format == "matrix" or (free and not announced and looks_like_matrix(sample, warnings)):
        parsed = read_matrix(text, sample, limits)
    elif free and looks_like_adjacency_list(sample):
        parsed = read_adjacency_list(text, reading)
    elif free and looks_like_sif(sample):
        parsed = read_sif(text, reading, sample.dialect.separator)
    else:
        count_line = format == "orca" if format or announced else None
        parsed = read_edge_list(text, sample, choice, count_line, limits)
    parsed.warnings += warnings
    return parsed
