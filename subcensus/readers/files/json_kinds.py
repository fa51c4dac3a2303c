"""Which kind of JSON a file holds: graphs with nodes and links, CX, or the rows of a table."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from subcensus.readers.files.cx import read_cx
from subcensus.readers.files.effort import Effort
from subcensus.readers.files.json_rows import read_columns, read_rows
from subcensus.readers.files.json_walk import Walker
from subcensus.readers.files.node_link import NodeLink, graphs_of
from subcensus.readers.files.parts import Part, check_only_part, one_graph
from subcensus.readers.files.recognise import C_COMMENTS, refuse_columns
from subcensus.readers.files.stream import PIECE, Stream
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.names import named_ends

_CX = re.compile(
    r'\s*\[\s*\{\s*"(?:(?:numberVerification|CXVersion|hasFragments|attributeDeclarations)"'
    r'|metaData"\s*:\s*\[|\w+"\s*:\s*\[\s*\{[^{}]*"(?:@id|po)")'
)
_GRAPH_KEYS = ("nodes", "links", "edges", "elements", "graph", "graphs", "adjacency", "vertices")
_GRAPH_KEY = re.compile(rf'"(?:{"|".join(_GRAPH_KEYS)})"\s*:\s*[\[{{]')
_FIRST_KEY = re.compile(r'\{\s*"([^"]*)"\s*:\s*[\[{]')


def read_json(text: Stream, reading: Reading) -> Parsed:
    walker = Walker(text, Effort(reading.limits))
    walker.peek()
    window = walker.window
    # JSON has no comments, but people put a title above it all the same.
    window.at = re.compile(C_COMMENTS).match(window.text, window.at).end()  # type: ignore[union-attr]
    head = window.text[window.at : window.at + PIECE]
    if reading.format == "cx" or _CX.match(head):
        refuse_columns(reading, "cx")
        return read_cx(walker, reading)
    first, rest = _first_value(head)
    in_lines = reading.format == "jsonl" or (first is not None and rest.startswith(("[", "{")))
    in_list = head.startswith("[") and not in_lines
    if in_list:
        head = head[1:].lstrip()
        first, _ = _first_value(head)

    if _is_graph(first, head):
        parsed = one_graph(_graphs(walker, reading, in_list), reading)
    elif in_list or in_lines:
        check_only_part(reading)
        parsed = _read_items(walker.items() if in_list else walker.documents(), walker, reading)
        walker.expect_end()
    elif _is_table(first, head) or reading.choice:
        check_only_part(reading)
        parsed = read_columns(walker, reading)
        walker.expect_end()
    else:
        parsed = one_graph(_graphs(walker, reading, False), reading)
    parsed.format = "jsonl" if in_lines else "json"
    return parsed


def _first_value(head: str) -> tuple[Any, str]:
    """The value at the start and the text after it; None if it is malformed or too long."""
    try:
        value, end = json.JSONDecoder(strict=False).raw_decode(head)
    except (ValueError, RecursionError):
        return None, ""
    return value, head[end:].lstrip()


def _is_graph(first: Any, head: str) -> bool:
    if first is None:
        return head.startswith("{") and bool(_GRAPH_KEY.search(head))
    if not isinstance(first, dict) or not any(
        isinstance(first.get(key), list | dict) for key in _GRAPH_KEYS
    ):
        return False
    return "nodes" in first or not named_ends([*first])


def _is_table(first: Any, head: str) -> bool:
    """Whether an object holds a table's columns, or a data frame as pandas splits it."""
    if isinstance(first, dict):
        return bool(named_ends([*first])) or {"columns", "data"} <= first.keys()
    key = _FIRST_KEY.match(head)
    return key is not None and key[1].lower() in ("columns", "source", "from", "src")


def _graphs(walker: Walker, reading: Reading, in_list: bool) -> Iterator[Part]:
    if in_list:
        for _ in walker.members("[]"):
            yield from graphs_of(walker, reading)
    else:
        yield from graphs_of(walker, reading)
        while walker.peek() == "{":
            yield from graphs_of(walker, reading)
    walker.expect_end()


def _read_items(items: Iterator[Any], walker: Walker, reading: Reading) -> Parsed:
    start = [*islice(items, 1)]
    if start and not _is_element(start[0]):
        return read_rows(start[0], chain(start, items), walker, reading)
    graph = NodeLink(walker, reading)
    graph.read_links(chain(start, items), with_nodes=True)
    return graph.parsed()


def _is_element(item: Any) -> bool:
    """Whether this is a node or an edge of Cytoscape.js."""
    if not isinstance(item, dict) or not isinstance(item.get("data"), dict):
        return False
    return not named_ends([*item]) and ("id" in item["data"] or "source" in item["data"])
