"""`read_graph`: the one way from a file or a Python object to a graph."""

import io
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from subcensus.errors import InputError
from subcensus.graph.graph import Graph
from subcensus.options.table import FORMATS, READING
from subcensus.readers.direction import graph_of, redirected
from subcensus.readers.files.read import read_file
from subcensus.readers.limits import Limits
from subcensus.readers.lookalikes import check_labels
from subcensus.readers.objects import read_object
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.sides import apply_two_mode
from subcensus.readers.tables.names import parse_choice
from subcensus.readers.weights import apply_weights
from subcensus.readers.wording import bad_graph, shown

# What people type for a format, beside its name.
_OTHER_NAMES = {
    **dict.fromkeys(["csv", "tsv", "txt", "edgelist", "snap", "konect"], "edges"),
    "net": "pajek",
    "gv": "dot",
    "gw": "leda",
    **dict.fromkeys(["g6", "s6", "d6", "sparse6", "digraph6"], "graph6"),
    "cx2": "cx",
    "cyjs": "json",
    "ndjson": "jsonl",
    "ucinet": "dl",
    "matlab": "mat",
}


def read_graph(
    source: Any,
    *,
    directed: bool | None = None,
    format: str | None = None,
    columns: Sequence[str | int] | str | None = None,
    header: bool | None = None,
    two_mode: bool | None = None,
    weight: str | int | None = None,
    min_weight: float | None = None,
    ignore_case: bool | None = None,
    part: str | int | None = None,
    filename: str | None = None,
    max_edges: int | None = None,
    max_bytes: int | None = None,
) -> Graph:
    """Read a graph, dropping loops and repeated edges. Its `report` says what was done.

    `source` is a path, an open file or bytes, in any of the formats and perhaps packed; or pairs
    of labels, a NumPy array, a data frame, a SciPy sparse matrix, or a NetworkX or igraph graph.

    >>> graph = read_graph(b"from,to\\nAnn,Bob\\nBob,Cy\\nCy,Cy\\n")
    >>> graph.edges, list(graph.labels), graph.report.self_loops_dropped
    (2, ['Ann', 'Bob', 'Cy'], 1)

    Args:
        directed: overrides what the input declares.
        format: overrides what its content suggests.
        columns: an edge list's source and target, by name or by number from 1.
        header: whether a table's first row names its columns.
        two_mode: whether the two ends are different kinds of vertex, even where labels agree.
        weight: the column or attribute of the weights. Without `min_weight`, 0 is no edge.
        min_weight: keep only the edges of at least this weight.
        ignore_case: whether labels that differ only in case or spacing are one vertex.
        part: which of a file's several graphs or relations, by name or by number from 1.
        filename: a hint where `source` has no name.
        max_edges: refuse more edges. By default SUBCENSUS_MAX_EDGES, or 100 million.
        max_bytes: refuse more bytes, unpacked. By default SUBCENSUS_MAX_BYTES, or 4 GB.

    Raises:
        InputError: the input is malformed, too large, or open to two readings.
    """
    if directed not in (None, True, False):
        raise InputError(
            f"directed is True, False or None, not {shown(directed)}.", field="directed"
        )
    directed = None if directed is None else bool(directed)
    given = {"header": header, "two_mode": two_mode, "weight": weight, "min_weight": min_weight}
    checked = _checked(given | {"ignore_case": ignore_case, "part": part})
    if isinstance(source, Graph):
        _refuse_options(checked, "this graph has been read already. Give it with the file")
        return source if directed in (None, source.directed) else redirected(source, bool(directed))
    limits = Limits.of(max_edges, max_bytes)
    reading = Reading(limits, _known_format(format), parse_choice(columns), **checked)
    if isinstance(source, bytes | bytearray | memoryview):
        source = io.BytesIO(source)
    if isinstance(source, str | os.PathLike):
        parsed = _read_path(Path(os.fsdecode(source)), filename, reading)
    # An igraph graph has a `read` of its own, and a data frame may have a column of that name.
    elif hasattr(type(source), "get_edgelist") or not callable(getattr(source, "read", None)):
        _refuse_options({"part": reading.part}, "it is for files. Pass the graph that you mean")
        parsed = read_object(source, reading)
    else:
        parsed = read_file(source, filename or str(getattr(source, "name", "")), reading)
    check_labels(parsed, reading)
    apply_two_mode(parsed, reading)
    apply_weights(parsed, reading)
    return graph_of(parsed, directed)


def _checked(given: dict[str, Any]) -> dict[str, Any]:
    """The values as their rows in the table of options convert them."""
    checks = {option.name: option.value.check for option in READING if option.value.check}
    return {name: checks[name](value, name) for name, value in given.items() if value is not None}


def _refuse_options(options: dict[str, Any], reason: str) -> None:
    for name, value in options.items():
        if value is not None and value is not False:
            raise InputError(f"The option {name} does not apply: {reason}.", field=name)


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
