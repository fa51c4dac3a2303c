"""GML: nested lists of keys and values, of which one `graph` holds the nodes and edges."""

import html
import re
from collections.abc import Iterator

from subcensus.readers.files.stream import Stream
from subcensus.readers.files.window import Window
from subcensus.readers.limits import MAX_DEPTH, Limits, check_depth
from subcensus.readers.parsed import Collector, Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line, shown

_TOKEN = re.compile(r'\s*+(?:#[^\n]*+|("[^"]*+"?|[\[\]]|[^\s\[\]"]++)|\Z)')
_ENTITY = re.compile(r"&#?\w{1,10};")
_KEPT = ("id", "label", "name", "source", "target")


def read_gml(text: Stream, reading: Reading) -> Parsed:
    return _Reader(Window(text), reading.limits).read()


class _Reader:
    def __init__(self, window: Window, limits: Limits) -> None:
        self._window = window
        self._tokens = window.tokens(_TOKEN)
        self._edges = Collector(limits)
        self._names: dict[str, str] = {}
        self._directed: bool | None = None
        self._weighted = False

    def read(self) -> Parsed:
        graphs = 0
        for key, value in self._pairs(nested=False):
            if key == "graph" and value == "[":
                graphs += 1
                if graphs > 1:
                    raise bad_line(self._window.line, "starts a second graph. Save each by itself.")
                self._read_graph()
            elif value == "[":
                self._skip_list()
        if not graphs:
            raise bad_graph("The GML file has no 'graph [ … ]'.")
        parsed = self._edges.parsed_with_names("gml", self._names)
        parsed.notes += [WEIGHTS_IGNORED] * self._weighted
        if self._directed is not None:
            parsed.declare(self._directed, f"the file says directed {int(self._directed)}")
        return parsed

    def _read_graph(self) -> None:
        for key, value in self._pairs():
            if value != "[":
                if key == "directed":
                    self._directed = _text(value).lower() in ("1", "true")
            elif key == "node":
                self._add_node(self._record())
            elif key == "edge":
                edge = self._record()
                if "source" not in edge or "target" not in edge:
                    raise bad_line(self._window.line, "ends an edge that lacks source or target.")
                self._edges.edge(edge["source"], edge["target"])
                self._weighted = self._weighted or "" in edge
            else:
                self._skip_list()

    def _add_node(self, node: dict[str, str]) -> None:
        name = node.get("label") or node.get("name", "")
        id = node.get("id", name)
        if not id or id in self._names:
            problem = f"whose id {shown(id)} is taken" if id else "without an id"
            raise bad_line(self._window.line, f"ends a node {problem}. Give each its own id.")
        self._edges.vertex(id)
        self._names[id] = name

    def _record(self) -> dict[str, str]:
        """The values of the kept keys; any other key leaves "" as a trace."""
        record = {}
        for key, value in self._pairs():
            if value == "[":
                self._skip_list()
            else:
                record[key if key in _KEPT else ""] = _text(value)
        return record

    def _pairs(self, nested: bool = True) -> Iterator[tuple[str, str]]:
        for key in self._tokens:
            if key == "]" and nested:
                return
            value = next(self._tokens, None)
            if value is None:
                break
            if key[0] in '[]"' or value == "]":
                raise bad_line(
                    self._window.line, f"has {shown(key)} where GML has a key and a value."
                )
            yield key.lower(), value
        else:
            if not nested:
                return
        raise bad_line(self._window.line, f"ends the file inside a list or a pair. {CUT_OFF}")

    def _skip_list(self) -> None:
        depth = 1
        for token in self._tokens:
            depth += (token == "[") - (token == "]")
            if not depth:
                return
            if depth > MAX_DEPTH:
                check_depth(depth, self._window.line)
        raise bad_line(self._window.line, f"ends the file inside a list. {CUT_OFF}")


def _text(value: str) -> str:
    if value[0] != '"':
        return value
    return _ENTITY.sub(lambda match: html.unescape(match[0]), value[1:-1])
