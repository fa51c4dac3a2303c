"""Which format a text is in, by its content first and its name second."""

import json
import re
from dataclasses import replace

from subcensus.errors import InputError
from subcensus.readers.files.graph6 import looks_like_graph6
from subcensus.readers.files.metis import looks_like_metis
from subcensus.readers.files.multiline import looks_like_multiline
from subcensus.readers.reading import Reading
from subcensus.readers.wording import bad_graph

_COMMENTS = r"(?:\s*+[%#][^\n]*+)*+\s*+"
C_COMMENTS = r"(?:\s*+(?:(?://|#)[^\n]*+|/\*(?s:.*?)\*/))*+\s*+"
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_GML_SETTING = r'[A-Za-z]\w*+\s++(?:"[^"]*+"|[-.0-9]++)'
_DOT_KIND = r"(?i:(?:strict\s+)?(?:di)?graph)\b"
_DL_PHRASE = r"(?:n[rcm]?\s*[= ]\s*[0-9]|format\s*[= ]\s*[a-z]+[12]?b?\s|labels\s*(?::|embedded))"
_PAJEK_SECTION = (
    r"(?i:\*(?:vertices[ \t]+[0-9]|network\s"
    r"|(?:partition|vector|permutation|cluster)\b[^\n]*+\s++\*vertices))"
)
_TVE_TITLE = r"t(?:[ \t]++(?:#[^\n]*+|[0-9]++))*+[ \t]*+\n"
_TVE_VERTEX = r"\s*+v[ \t]++[0-9]++(?!\S)[^\n]*+\n"
_TVE_EDGE = r"\s*+e[ \t]++[0-9]++[ \t]++[0-9]"
_OPENINGS = {
    "mtx": r"\s*+(?i:%+\s*MatrixMarket)",
    "graphml": r"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:graphml|gexf|graph|html)[\s>])",
    "json": rf"{C_COMMENTS}(?:\{{\s*+(?:{_QUOTED}\s*+:|\}}\s*+\Z)|\[\s*+(?:[\[{{]|\]\s*+\Z))",
    "pajek": rf"(?:[^\n]*+\n){{0,3}}?{_COMMENTS}{_PAJEK_SECTION}",
    "leda": rf"{_COMMENTS}LEDA\.GRAPH",
    "gml": rf"{_COMMENTS}(?:{_GML_SETTING}{_COMMENTS})*+(?i:graph)\s*+\[",
    "dot": rf"{C_COMMENTS}{_DOT_KIND}{C_COMMENTS}(?:{_QUOTED}|[\w.]*+){C_COMMENTS}\{{",
    "dimacs": r"(?:\s*+[c#][^\n]*+)*+\s*+p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+\s",
    "dl": rf"\s*+(?i:dl[\s,]++{_DL_PHRASE}(?=(?s:.*?)(?:\bdata|labels|=))|dl[\s,]++n[rcm]?\s*=)",
    # Without its t line, a list of vertices ends in edges or goes on past the text at hand.
    "tve": rf"{_COMMENTS}(?:{_TVE_TITLE}(?:{_TVE_VERTEX}|{_TVE_EDGE})"
    r"|t # [0-9]++\s++v "
    rf"|(?:{_TVE_VERTEX})++{_TVE_EDGE}|(?:v [0-9]++ [^\n]++\n){{5000}})",
}
# Names count only for formats that nothing in the text need mark.
_SUFFIXES = {
    ".sif": "sif",
    ".adjlist": "adjlist",
    **dict.fromkeys([".g6", ".s6", ".d6"], "graph6"),
}
_METIS_SUFFIXES = (".graph", ".metis")


def recognise(head: str, complete: bool, suffix: str, has_columns: bool) -> str | None:
    """The format, or None for a table. `complete` says whether `head` is the whole text."""
    # graph6 goes first, since it may start with a bracket.
    if suffix not in (".sif", ".adjlist") and head.strip() and looks_like_graph6(head, complete):
        return "graph6"
    for format, opening in _OPENINGS.items():
        if re.match(opening, head):
            return format
    if _is_json_line(head):
        return "jsonl"
    fence = re.match(r"\s*+```\w*+[ \t]*+\n(?!\s*+```)", head)
    if fence and (inside := recognise(head[fence.end() :], False, "", True)):
        raise bad_graph(f"The file is {inside} between Markdown's ``` lines. Remove those two.")
    if suffix == ".tgf":
        raise bad_graph("The file is in TGF, which is not read. Save it as GraphML or as GML.")
    if has_columns or not head.strip():
        return None
    if looks_like_metis(head, complete, suffix in _METIS_SUFFIXES):
        return "metis"
    if suffix != ".sif" and looks_like_multiline(head, complete):
        return "multiline"
    return _SUFFIXES.get(suffix)


def is_json_table(head: str) -> bool:
    """Whether this is surely JSON, and no table of text whose first label has brackets."""
    return bool(re.match(r'\s*+(?:\[\s*+)?(?:\{\s*+"[^"]*+"\s*+:)', head)) or _is_json_rows(head)


def _is_json_rows(head: str) -> bool:
    rows = re.match(r"\s*+\[\s*+(\[[^\[\]]*+\])\s*+,", head)
    return _is_json_line(rows[1].replace("\n", " ") if rows else head)


def _is_json_line(head: str) -> bool:
    """Whether the first line is a list in JSON, as ["a", "b"] is."""
    line = head.lstrip().partition("\n")[0]
    try:
        return line.startswith("[") and len(json.loads(line)) > 1
    except (ValueError, RecursionError):
        return False


def refuse_columns(reading: Reading, format: str) -> None:
    if reading.choice:
        remedy = "" if format in ("cx", "json") else ", or set the option format to edges"
        raise InputError(
            f"The option columns is for edge lists, and this file is read as {format}. "
            f"Leave it out{remedy}.",
            field="columns",
        )


def as_table(reading: Reading) -> Reading:
    """The reading for the table or array that a file holds, whose own format is then no matter."""
    shape = reading.format if reading.format in ("edges", "matrix") else None
    return replace(reading, format=shape, part=None)
