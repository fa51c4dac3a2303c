"""GML: nested lists of keys and values, in which a `graph` holds the nodes and edges."""

import html
import re
from collections.abc import Iterator

from subcensus.readers.files.effort import Effort
from subcensus.readers.files.listed import ListedGraph, Way
from subcensus.readers.files.parts import Part, one_graph
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.window import Window
from subcensus.readers.limits import MAX_DEPTH, check_depth
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import weight_of
from subcensus.readers.wording import CUT_OFF, bad_graph, bad_line, shown

_TOKEN = re.compile(r'\s*+(?:(?:#[^\n]*+\s*+){1,32}|("[^"]*+"?|[\[\]]|[^\s\[\]"]++)|\Z)')
_ENTITY = re.compile(r"&#?\w{1,10};")
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}(?=(\.0*)?\Z)")
_IDS = ("id", "source", "target")
_MOST_KEYS = 1000


def read_gml(text: Stream, reading: Reading) -> Parsed:
    return one_graph(_graphs(_Lists(Window(text, Effort(reading.limits))), reading), reading)


def _graphs(lists: "_Lists", reading: Reading) -> Iterator[Part]:
    graph = None
    for key, value in lists.pairs(nested=False):
        if key == "graph" and value == "[":
            line = lists.window.line
            graph = _read_graph(lists, reading)
            yield Part(graph.parsed, graph.name, line)
        elif value == "[":
            lists.skip()
    if graph is None:
        raise bad_graph("The GML file has no 'graph [ … ]'.")


class _Lists:
    def __init__(self, window: Window) -> None:
        self.window = window
        self.skipped_edges = False  # of a graph inside a node
        self._tokens = window.tokens(_TOKEN)

    def pairs(self, nested: bool = True) -> Iterator[tuple[str, str]]:
        """The keys and values of the open list. After a value "[", read or skip that list."""
        for key in self._tokens:
            if key == "]" and nested:
                return
            value = next(self._tokens, None)
            if value is None:
                break
            if key[0] in '[]"' or value == "]":
                raise bad_line(
                    self.window.line, f"has {shown(key)} where GML has a key and a value."
                )
            yield key.lower(), value
        else:
            if not nested:
                return
        raise bad_line(self.window.line, f"ends the file inside a list or a pair. {CUT_OFF}")

    def record(self) -> dict[str, str]:
        """The plain values of a node or an edge."""
        record: dict[str, str] = {}
        for key, value in self.pairs():
            if value == "[":
                self.skipped_edges |= self.skip() and key == "graph"
            elif key in _IDS:
                id = _id(value)
                if key != "id" and record.get(key, id) != id:
                    raise bad_line(self.window.line, f"gives a second {key}. Remove one of them.")
                record[key] = id
            elif len(record) < _MOST_KEYS:
                record[key] = _text(value)
        return record

    def skip(self) -> bool:
        """Pass over the open list, and say whether it has edges."""
        depth, edges = 1, False
        for token in self._tokens:
            edges = edges or token == "edge"
            depth += (token == "[") - (token == "]")
            if not depth:
                return edges
            if depth > MAX_DEPTH:
                check_depth(depth, self.window.line)
        raise bad_line(self.window.line, f"ends the file inside a list. {CUT_OFF}")


def _read_graph(lists: _Lists, reading: Reading) -> ListedGraph:
    window = lists.window
    graph = ListedGraph("gml", window.effort, reading, ("weight", "value"))
    lists.skipped_edges = False
    for key, value in lists.pairs():
        if value != "[":
            if key == "directed":
                graph.default = _way(_text(value))
            elif key in ("label", "name"):
                graph.name = _text(value)
        elif key == "node":
            _add_node(graph, lists.record(), window)
        elif key == "edge":
            edge = lists.record()
            if "source" not in edge or "target" not in edge:
                raise bad_line(window.line, "ends an edge that lacks source or target.")
            way = _way(edge["directed"]) if "directed" in edge else Way.UNSAID
            graph.edge(edge.pop("source"), edge.pop("target"), edge, way)
        else:
            lists.skipped_edges |= lists.skip() and key == "graph"
    # Gephi gives each edge a direction only in a mixed graph, which it leaves without one.
    if graph.default:
        graph.forget_ways()
        graph.reason = f"the file says directed {int(graph.default is Way.ARC)}"
    if lists.skipped_edges:
        graph.warnings.append("The graph holds other graphs, whose edges were not read.")
    return graph


def _add_node(graph: ListedGraph, node: dict[str, str], window: Window) -> None:
    name = node.get("label") or node.get("name", "")
    # A node that no edge touches needs no id.
    id = node.get("id") or name or f"unnamed {len(graph.names) + 1}"
    if id in graph.names:
        raise bad_line(
            window.line, f"ends a node whose id {shown(id)} is taken. Give each its own id."
        )
    graph.vertex(id, name, node)


def _way(word: str) -> Way:
    return Way.ARC if word.lower() == "true" or weight_of(word) > 0 else Way.EDGE


def _id(value: str) -> str:
    """An id without quotes is an integer, so 01 and +1 are 1."""
    if value.isdigit() and value[0] != "0":  # as nearly all are
        return value
    return str(int(match[0])) if (match := _INTEGER.match(value)) else _text(value)


def _text(value: str) -> str:
    if value[0] != '"':
        return value
    return _ENTITY.sub(lambda match: html.unescape(match[0]), value[1:-1])
