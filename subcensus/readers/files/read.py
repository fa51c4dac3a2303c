"""From an open file to the reader for its format."""

from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module
from pathlib import PurePath
from typing import Any

from subcensus.errors import InputError
from subcensus.readers.files.archive import Content, unpack
from subcensus.readers.files.binary import BINARY_FORMATS, binary_format
from subcensus.readers.files.extended_sif import (
    has_extended_header,
    looks_like_bare_extended_sif,
    read_extended_sif,
)
from subcensus.readers.files.multiline import looks_like_multiline
from subcensus.readers.files.parts import check_only_part
from subcensus.readers.files.recognise import is_json_table, recognise, refuse_columns
from subcensus.readers.files.stream import PIECE, pieces_of
from subcensus.readers.files.text import decoded
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.read import read_table
from subcensus.readers.tables.sample import TAB

# A reader's module and function. Each is imported on first use, so that a command starts quickly.
_READERS = {
    "adjlist": ("tables.adjacency_list", "read_adjacency_list"),
    "cx": ("files.json_kinds", "read_json"),
    "dimacs": ("files.dimacs", "read_dimacs"),
    "dl": ("files.dl", "read_dl"),
    "dot": ("files.dot", "read_dot"),
    "gexf": ("files.xml_graphs", "read_xml_graph"),
    "gml": ("files.gml", "read_gml"),
    "graph6": ("files.graph6", "read_graph6"),
    "graphml": ("files.xml_graphs", "read_xml_graph"),
    "json": ("files.json_kinds", "read_json"),
    "jsonl": ("files.json_kinds", "read_json"),
    "leda": ("files.leda", "read_leda"),
    "mat": ("files.matlab", "read_matlab"),
    "metis": ("files.metis", "read_metis"),
    "mtx": ("files.matrix_market", "read_matrix_market"),
    "multiline": ("files.multiline", "read_multiline"),
    "npy": ("files.numpy_files", "read_npy"),
    "npz": ("files.numpy_files", "read_npz"),
    "pajek": ("files.pajek", "read_pajek"),
    "parquet": ("files.parquet", "read_parquet"),
    "sif": ("tables.adjacency_list", "read_sif"),
    "tve": ("files.tve", "read_tve"),
    "xgmml": ("files.xml_graphs", "read_xml_graph"),
}
_TABLES = (None, "edges", "orca", "matrix", "xlsx")
_JSON = ("json", "jsonl", "cx")
# The formats whose readers see to the option `part`.
_WITH_PARTS = (
    *("dl", "dot", "gexf", "gml", "graph6", "graphml", "pajek", "tve", "xgmml"),
    *("mat", "npy", "npz", *_JSON),
)


def read_file(file: Any, name: str, reading: Reading) -> Parsed:
    with ExitStack() as cleanup:
        return read_content(unpack(pieces_of(file), name, reading.limits, cleanup), reading)


def read_content(content: Content, reading: Reading) -> Parsed:
    if content.workbook:
        parsed = _read_workbook(content, reading)
    elif binary := binary_format(content):
        parsed = _read_binary(binary, content, reading)
    elif reading.format in ("xlsx", *BINARY_FORMATS):
        kind = "workbook" if reading.format == "xlsx" else "file"
        raise InputError(
            f"The file is no .{reading.format} {kind}. Leave out format.", field="format"
        )
    else:
        parsed = _read_text(content, reading)
    # A reader stops at the part that it wants, but a packed file's check comes at its end.
    for _ in content.stream:
        pass
    parsed.notes[:0] = content.notes
    parsed.warnings[:0] = content.warnings
    return parsed


def _read_workbook(content: Content, reading: Reading) -> Parsed:
    from subcensus.readers.files.workbook import sheet_text

    assert content.workbook
    format = reading.format
    text = sheet_text(content.workbook, reading, content.notes, content.warnings)
    reading = replace(reading, part=None)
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


def _read_binary(format: str, content: Content, reading: Reading) -> Parsed:
    if reading.format not in (None, "edges", "matrix", format):
        raise InputError(
            f"The file is {format}, not {reading.format}. Leave out format.", field="format"
        )
    parsed = _read_as(format, content.arrays or content.stream, reading)
    parsed.format = format
    return parsed


def _read_text(content: Content, reading: Reading) -> Parsed:
    text = decoded(content.stream, content.notes, content.warnings)
    format, suffix = reading.format, PurePath(content.name).suffix.lower()
    data = text.peek(PIECE)
    head, complete = data.decode(errors="ignore"), len(data) < PIECE
    if format is None:
        format = recognise(head, complete, suffix, reading.choice is not None)
    elif format == "adjlist" and looks_like_multiline(head, complete) and "{" in head:
        format = "multiline"
    elif format in ("edges", "matrix") and is_json_table(head):
        format = "json"  # the option then says what the JSON's table is

    if format in (None, "sif", "edges"):
        header = has_extended_header(head)
        if header or (
            not (reading.format or reading.choice) and looks_like_bare_extended_sif(head)
        ):
            check_only_part(reading)
            return read_extended_sif(text, reading, header)
    if format is None or format in _TABLES:
        check_only_part(reading)
        return read_table(text, reading)
    if format not in _JSON:
        refuse_columns(reading, format)
    return _read_as(format, text, reading)


def _read_as(format: str, source: Any, reading: Reading) -> Parsed:
    if format not in _WITH_PARTS:
        check_only_part(reading)
    module, function = _READERS[format]
    return getattr(import_module(f"subcensus.readers.{module}"), function)(source, reading)
