"""Which format a file is in, by its content first and its name second, and the reader for it."""

import re
from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module
from pathlib import PurePath
from typing import Any

from subcensus.errors import InputError
from subcensus.readers.files.archive import Content, unpack
from subcensus.readers.files.metis import looks_like_metis
from subcensus.readers.files.stream import PIECE, Stream
from subcensus.readers.files.text import decoded
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.read import read_table
from subcensus.readers.tables.sample import TAB
from subcensus.readers.wording import bad_graph

# A reader's module and function. Each is imported on first use, so that a command starts quickly.
_READERS = {
    "adjlist": ("tables.adjacency_list", "read_adjacency_list"),
    "dimacs": ("files.dimacs", "read_dimacs"),
    "dot": ("files.dot", "read_dot"),
    "gexf": ("files.xml_graphs", "read_xml_graph"),
    "gml": ("files.gml", "read_gml"),
    "graphml": ("files.xml_graphs", "read_xml_graph"),
    "json": ("files.node_link", "read_node_link"),
    "leda": ("files.leda", "read_leda"),
    "metis": ("files.metis", "read_metis"),
    "mtx": ("files.matrix_market", "read_matrix_market"),
    "pajek": ("files.pajek", "read_pajek"),
    "sif": ("tables.adjacency_list", "read_sif"),
}

_COMMENTS = r"(?:\s*+[%#][^\n]*+)*+\s*+"
_C_COMMENTS = r"(?:\s*+(?:(?://|#)[^\n]*+|/\*(?s:.*?)\*/))*+\s*+"
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_GML_SETTING = r'[A-Za-z]\w*+\s++(?:"[^"]*+"|[-.0-9]++)'
_DOT_KIND = r"(?i:(?:strict\s+)?(?:di)?graph)\b"
_OPENINGS = {
    "mtx": r"\s*+(?i:%+\s*MatrixMarket)",
    "graphml": r"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:graphml|gexf|graph|html)[\s>])",
    "json": rf"{_C_COMMENTS}(?:\{{\s*+(?:{_QUOTED}\s*+:|\}}\s*+\Z)|\[\s*+(?:[\[{{]|\]\s*+\Z))",
    "pajek": rf"(?:[^\n]*+\n){{0,3}}?{_COMMENTS}(?i:\*(?:vertices[ \t]+[0-9]|network\s))",
    "leda": rf"{_COMMENTS}LEDA\.GRAPH",
    "gml": rf"{_COMMENTS}(?:{_GML_SETTING}{_COMMENTS})*+(?i:graph)\s*+\[",
    "dot": rf"{_C_COMMENTS}{_DOT_KIND}{_C_COMMENTS}(?:{_QUOTED}|[\w.]*+){_C_COMMENTS}\{{",
    "dimacs": r"(?:\s*+[c#][^\n]*+)*+\s*+p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+\s",
}
# Names count only for formats that nothing in the text marks.
_SUFFIXES = {".sif": "sif", ".adjlist": "adjlist"}
_METIS_SUFFIXES = (".graph", ".metis")
_UCINET = r"(?i)\s*dl[\s,]+n[rcm]?\s*="
_TABLES = (None, "edges", "orca", "matrix", "xlsx")


def read_file(file: Any, name: str, reading: Reading) -> Parsed:
    with ExitStack() as cleanup:
        content = unpack(file, name, reading.limits, cleanup)
        if content.workbook:
            parsed = _read_workbook(content, reading)
        elif reading.format == "xlsx":
            raise InputError("The file is no .xlsx workbook. Leave out format.", field="format")
        else:
            parsed = _read_text(content, reading)
    parsed.notes[:0] = content.notes
    parsed.warnings[:0] = content.warnings
    return parsed


def _read_workbook(content: Content, reading: Reading) -> Parsed:
    from subcensus.readers.files.workbook import sheet_text

    assert content.workbook
    format = reading.format
    text = sheet_text(content.workbook, reading.limits, content.notes, content.warnings)
    if format in _TABLES:
        parsed = read_table(
            text, replace(reading, format=None) if format == "xlsx" else reading, TAB
        )
    elif format in ("sif", "adjlist"):
        parsed = _read_as(format, text, reading)
    else:
        raise InputError(f"The file is a workbook, not {format}. Leave out format.", field="format")
    parsed.format = "xlsx"
    return parsed


def _read_text(content: Content, reading: Reading) -> Parsed:
    text = decoded(content.stream, content.notes, content.warnings)
    suffix = PurePath(content.name).suffix.lower()
    format = reading.format or _recognise(text, suffix, reading.choice is not None)
    if format is None or format in _TABLES:
        return read_table(text, reading)
    if reading.choice:
        raise InputError(
            f"The option columns is for edge lists, and this file is read as {format}. "
            "Leave it out, or set the option format to edges.",
            field="columns",
        )
    return _read_as(format, text, reading)


def _read_as(format: str, text: Stream, reading: Reading) -> Parsed:
    module, function = _READERS[format]
    return getattr(import_module(f"subcensus.readers.{module}"), function)(text, reading)


def _recognise(text: Stream, suffix: str, has_columns: bool) -> str | None:
    """The format, or None for a table."""
    data = text.peek(PIECE)
    head = data.decode(errors="ignore")
    for format, opening in _OPENINGS.items():
        if re.match(opening, head):
            return format
    if suffix == ".tgf" or re.match(_UCINET, head):
        raise bad_graph(
            "The file is in TGF or UCINET's DL, which are not read. Save it as GraphML, as Pajek "
            "or as an edge list."
        )
    if has_columns or not head.strip():
        return None
    if looks_like_metis(head, len(data) < PIECE, suffix in _METIS_SUFFIXES):
        return "metis"
    return _SUFFIXES.get(suffix)
