"""`read_graph`: the one way from a file or a Python object to a graph."""

import io
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from subcensus.errors import InputError
from subcensus.graph.graph import Graph
from subcensus.options.table import FORMATS
from subcensus.readers.direction import graph_of, redirected
from subcensus.readers.files.read import read_file
from subcensus.readers.limits import Limits
from subcensus.readers.objects import read_object
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.names import parse_choice
from subcensus.readers.wording import bad_graph, shown

# What people type for a format, beside its name.
_OTHER_NAMES = {
    **dict.fromkeys(["csv", "tsv", "txt", "edgelist", "snap", "konect"], "edges"),
    "net": "pajek",
    "gv": "dot",
    "gw": "leda",
}


def read_graph(
    source: Any,
    *,
    directed: bool | None = None,
    format: str | None = None,
    columns: Sequence[str | int] | str | None = None,
    filename: str | None = None,
    max_edges: int | None = None,
    max_bytes: int | None = None,
) -> Graph:
    """Read a graph, dropping loops and repeated edges. Its `report` says what was done.

    `source` is a path, an open file or bytes, in any of the formats and perhaps packed; or pairs
    of labels, a NumPy array, a data frame, a SciPy sparse matrix, or a NetworkX or igraph graph.

    `directed` overrides what the input declares, and `format` what its content suggests.
    `columns` picks an edge list's source and target, by name or by number from 1. `filename` is a
    hint where `source` has no name. Past `max_edges`, or `max_bytes` unpacked, the input is
    refused; they default to SUBCENSUS_MAX_EDGES and SUBCENSUS_MAX_BYTES, or 100 million and 4 GB.

    Raises `InputError` for input that is malformed, too large, or open to two readings.

    >>> graph = read_graph(b"from,to\\nAnn,Bob\\nBob,Cy\\nCy,Cy\\n")
    >>> graph.edges, list(graph.labels), graph.report.self_loops_dropped
    (2, ['Ann', 'Bob', 'Cy'], 1)
    """
    if directed not in (None, True, False):
        raise InputError(
            f"directed is True, False or None, not {shown(directed)}.", field="directed"
        )
    directed = None if directed is None else bool(directed)
    if isinstance(source, Graph):
        return source if directed in (None, source.directed) else redirected(source, bool(directed))
    reading = Reading(Limits.of(max_edges, max_bytes), _known_format(format), parse_choice(columns))
    if isinstance(source, bytes | bytearray | memoryview):
        source = io.BytesIO(source)
    if isinstance(source, str | os.PathLike):
        parsed = _read_path(Path(os.fsdecode(source)), filename, reading)
    # An igraph graph has a `read` of its own, and a data frame may have a column of that name.
    elif hasattr(type(source), "get_edgelist") or not callable(getattr(source, "read", None)):
        parsed = read_object(source, reading)
    else:
        parsed = read_file(source, filename or str(getattr(source, "name", "")), reading)
    return graph_of(parsed, directed)


def _known_format(format: str | None) -> str | None:
    name = str(format).strip().lower().lstrip(".")
    if format is None or name in ("", "auto"):
        return None
    if (name := _OTHER_NAMES.get(name, name)) not in FORMATS:
        raise InputError(
            f"There is no format {shown(format)}. Choose one of: {', '.join(FORMATS)}.",
            field="format",
        )
    return name


def _read_path(path: Path, filename: str | None, reading: Reading) -> Parsed:
    try:
        file = path.expanduser().open("rb")
    except (OSError, ValueError, RuntimeError) as error:
        if "\n" in str(path):
            raise bad_graph(
                "A string is taken as a path. Pass a file's content as bytes."
            ) from None
        reason = error.strerror if isinstance(error, OSError) else error
        raise bad_graph(f"Cannot read {path}: {reason}.") from None
    with file:
        return read_file(file, filename or path.name, reading)
