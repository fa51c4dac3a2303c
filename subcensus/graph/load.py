"""`read_graph`: the one way from a file or a Python object to a graph."""

import gzip
import os
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from subcensus.errors import InputError, TooLargeError
from subcensus.graph.graph import Graph, Report, build_graph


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
    """Read a path, a binary file, bytes or pairs of labels."""
    if isinstance(source, Graph):
        if directed in (None, source.directed):
            return source
        rows = np.repeat(np.arange(source.vertices), np.diff(source.csr.offsets))
        out = (source.csr.links & 1) == 1
        ends = source.origin[rows[out]], source.origin[source.csr.neighbours[out]]
        return build_graph(*ends, source.labels, directed=bool(directed))
    if isinstance(source, str | os.PathLike):
        try:
            source = Path(source).read_bytes()
        except OSError as error:
            raise InputError(f"Cannot read {source}: {error.strerror}.", field="graph") from None
    elif hasattr(source, "read"):
        source = source.read()
    if isinstance(source, bytes):
        if len(source) > (max_bytes or int(os.environ.get("SUBCENSUS_MAX_BYTES", 4 * 10**9))):
            raise TooLargeError("The file is too large.", field="graph")
        source = _pairs(gzip.decompress(source) if source[:2] == b"\x1f\x8b" else source)
    numbers: dict[Hashable, int] = {}
    pairs = source.tolist() if isinstance(source, np.ndarray) else source
    flat = np.array([numbers.setdefault(end, len(numbers)) for e in pairs for end in e[:2]], int)
    if len(flat) // 2 > (max_edges or int(os.environ.get("SUBCENSUS_MAX_EDGES", 10**8))):
        raise TooLargeError("The graph has too many edges.", field="graph")
    report = Report(direction_reason="by default" if directed is None else "as asked")
    return build_graph(flat[::2], flat[1::2], [*numbers], directed=bool(directed), report=report)


def _pairs(data: bytes) -> list[list[Any]]:
    pairs: list[list[Any]] = []
    for number, line in enumerate(data.decode(errors="replace").splitlines(), 1):
        if line.strip() and line[0] not in "#%":
            pairs.append(line.replace(",", " ").split()[:2])
            if len(pairs[-1]) < 2:
                raise InputError(f"Line {number} has one label; an edge needs two.", line=number)
    if all(label.isdecimal() for pair in pairs for label in pair):
        return [[*map(int, pair)] for pair in pairs]
    return pairs
