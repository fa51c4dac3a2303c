"""GraphML, GEXF and XGMML, which all list `node` and `edge` elements in a `graph`.

They differ in how they give attributes. Graphs inside a graph are flattened into it.
"""

import re
from dataclasses import dataclass, field

from subcensus.readers.attributes import SIDE
from subcensus.readers.files.effort import Effort
from subcensus.readers.files.listed import ListedGraph, Way, say_once
from subcensus.readers.files.parts import Part, one_graph
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.xml_stream import XmlReader
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import bad_line, shown

_FORMAT_OF_ROOT = {"graphml": "graphml", "gexf": "gexf", "graph": "xgmml"}
_WAYS = {
    **dict.fromkeys(["directed", "mixed", "true", "1", "simple"], Way.ARC),
    **dict.fromkeys(["undirected", "false", "0"], Way.EDGE),
    **dict.fromkeys(["mutual", "double"], Way.MUTUAL),  # GEXF 1.0 says simple and double
}
_DEFAULT_WAY_KEY = {"graphml": "edgedefault", "gexf": "defaultedgetype", "xgmml": "directed"}
_WAY_KEY = {"graphml": "directed", "gexf": "type", "xgmml": "cy:directed"}
_GENERATED_ID = re.compile(r"n[0-9]+(::n[0-9]+)*")  # as igraph and yEd make them
_NAME_KEYS = ("name", "label")
_BUILT_IN = ("label", "kind")  # of an edge's own XML attributes, those that may be its type
_TIMES = frozenset(["start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"])
_LONGEST_TEXT = 10_000
_MOST_KEYS = 1000

_ALL_TIMES = "The edges have times, which were ignored: those of all times make one graph."
_CHANGING = "The attribute {} changes with time, and the last value that is listed was used."
_GROUPS = (
    "The file has groups or nested networks, which were merged into one graph, with a vertex for "
    "each group. To count one network, export it by itself."
)


def read_xml_graph(text: Stream, reading: Reading) -> Parsed:
    reader = _Reader(reading)
    reader.parse(text)
    return one_graph(reader.parts, reading)


@dataclass
class _Edge:
    source: str
    target: str
    way: Way
    depth: int
    values: dict[str, str] = field(default_factory=dict)


@dataclass
class _Node:
    vertex: int
    depth: int
    values: dict[str, str]


@dataclass
class _Keys:
    """The attributes that are declared for nodes, or for edges."""

    used: set[str]  # those that give weights or types, without case
    names: dict[str, str] = field(default_factory=dict)  # by id
    defaults: dict[str, str] = field(default_factory=dict)  # by name, of those that are used


class _Reader(XmlReader):
    def __init__(self, reading: Reading) -> None:
        super().__init__("utf-8")
        self.parts: list[Part] = []
        self._reading = reading
        self._effort = Effort(reading.limits)
        self._format = ""
        self._graph: ListedGraph
        self._default_ways: list[Way] = []  # one for each open graph
        self._edges: list[_Edge] = []  # the open ones
        self._node = ""
        self._name_keys: set[str] = set()
        self._nodes: list[_Node] = []  # the open ones, if their attributes are wanted
        of_edges = reading.weight or "weight", reading.edge_attribute or "weight"
        self._edge_keys = _Keys({name.casefold() for name in of_edges})
        self._node_keys = _Keys({(reading.vertex_types or SIDE).casefold()})
        self._key, self._key_owner = "", ""  # the attribute that is being declared, and for what
        self._data_depth = 0  # of GraphML's open `data`, which may hold any XML
        # The element whose text is wanted: its depth, and where the text goes.
        self._text_depth = 0
        self._text_places: list[tuple[dict[str, str], str]] = []
        self._text = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._effort.spend()
        if len(self.path) == 1:
            self._open_root(tag, attributes)
            return
        parent = self.path[-2]
        if self._data_depth:
            if tag == "NodeLabel" and self.path[self._data_depth - 2] == "node":
                self._take_name()
        elif tag == "edge" and parent in ("graph", "edges") and self._default_ways:
            self._open_edge(attributes)
        elif tag == "node" and parent in ("graph", "nodes") and self._default_ways:
            self._add_node(attributes)
        elif tag == "graph":
            self._open_graph(attributes)
        elif tag == "hyperedge":
            raise bad_line(self.line, "has a hyperedge. Replace it by edges between two vertices.")
        elif self._format == "graphml":
            self._start_graphml(tag, parent, attributes)
        elif self._format == "gexf":
            self._start_gexf(tag, attributes)
        elif tag == "att" and parent == "edge" and self._edges and "value" in attributes:
            _set(self._edges[-1].values, attributes.get("name", ""), attributes["value"])
        elif tag == "att" and self._in_node(1) and "value" in attributes:
            _set(self._nodes[-1].values, attributes.get("name", ""), attributes["value"])

    def text(self, text: str) -> None:
        if self._text_depth == len(self.path) and len(self._text) < _LONGEST_TEXT:
            self._text += text

    def end(self, tag: str) -> None:
        depth = len(self.path)
        if depth == self._text_depth:
            for values, key in self._text_places:
                values[key] = self._text[:_LONGEST_TEXT].strip()
            self._text_depth = 0
        if self._data_depth:
            self._data_depth *= depth != self._data_depth
        elif self._edges and self._edges[-1].depth == depth:
            self._close_edge(self._edges.pop())
        elif self._nodes and self._nodes[-1].depth == depth:
            node = self._nodes.pop()
            self._graph.vertex_values.add(node.vertex, self._node_keys.defaults | node.values)
        elif tag == "graph":
            self._default_ways.pop()

    def _in_node(self, levels: int) -> bool:
        """Whether the present element lies so many levels inside a node that is wanted."""
        return bool(self._nodes) and self._nodes[-1].depth + levels == len(self.path)

    def _open_root(self, tag: str, attributes: dict[str, str]) -> None:
        if tag not in _FORMAT_OF_ROOT:
            raise bad_line(
                self.line,
                f"starts XML of the kind {shown(tag)}, not GraphML, GEXF or XGMML. "
                "Check that the file is the graph, and not a page about it.",
            )
        self._format = _FORMAT_OF_ROOT[tag]
        if tag == "graph":
            self._open_graph(attributes)

    def _open_graph(self, attributes: dict[str, str]) -> None:
        way = self._way(attributes.get(_DEFAULT_WAY_KEY[self._format]))
        if self._default_ways:
            self._default_ways.append(way or self._default_ways[-1])
            return
        # Only a nested graph has to pass a default on to its edges.
        self._default_ways.append(Way.UNSAID)
        self._graph = graph = ListedGraph(self._format, self._effort, self._reading)
        graph.default = way
        name = attributes.get("label") or attributes.get("name") or attributes.get("id", "")
        self.parts.append(Part(graph.parsed, name, self.line))

    def _way(self, word: str | None) -> Way:
        if not word:
            return Way.UNSAID
        if (way := _WAYS.get(word.strip().lower())) is None:
            raise bad_line(self.line, f"has {shown(word)} where directed or undirected should be.")
        return way

    def _add_node(self, attributes: dict[str, str]) -> None:
        id, name = attributes.get("id"), attributes.get("label", "")
        if self._format == "xgmml":
            if len(self._default_ways) > 1:
                say_once(self._graph.warnings, _GROUPS)
            if "xlink:href" in attributes:  # a node that is listed elsewhere
                return
            name = name or attributes.get("name", "")
            id = id or name or None
        if id is None:
            raise bad_line(self.line, "has a node without an id.")
        self._node = id
        self._graph.vertex(id, name)
        if self._graph.vertex_values.wanted:
            values = {"label": attributes["label"]} if "label" in attributes else {}
            self._nodes.append(_Node(self._graph.edges.vertex(id), len(self.path), values))

    def _open_edge(self, attributes: dict[str, str]) -> None:
        if "source" not in attributes or "target" not in attributes:
            if self._format == "xgmml" and "xlink:href" in attributes:
                return
            raise bad_line(self.line, "has an edge that lacks its source or target.")
        way = self._way(attributes.get(_WAY_KEY[self._format])) or self._default_ways[-1]
        edge = _Edge(attributes["source"], attributes["target"], way, len(self.path))
        self._edges.append(edge)
        if "weight" in attributes:
            edge.values["weight"] = attributes["weight"]
        if self._reading.edge_attribute:
            edge.values |= {name: attributes[name] for name in _BUILT_IN if name in attributes}
        if self._format == "gexf" and not _TIMES.isdisjoint(attributes):
            say_once(self._graph.notes, _ALL_TIMES)

    def _close_edge(self, edge: _Edge) -> None:
        defaults = self._edge_keys.defaults
        values = defaults | edge.values if defaults else edge.values
        if self._format == "gexf" and self._reading.needs_weights and "weight" not in values:
            values["weight"] = values.get("Weight", "1")  # the specification's default
        # Cytoscape adds such edges to draw a collapsed group.
        if values.get("__isMetaEdge") not in ("1", "true"):
            self._graph.edge(edge.source, edge.target, values, edge.way)

    def _start_graphml(self, tag: str, parent: str, attributes: dict[str, str]) -> None:
        if tag == "data":
            self._data_depth = len(self.path)
            key = attributes.get("key", "")
            if parent == "edge" and self._edges and len(self._edges[-1].values) < _MOST_KEYS:
                self._take_text(self._edges[-1].values, self._edge_keys.names.get(key, key))
            elif self._in_node(1) and len(self._nodes[-1].values) < _MOST_KEYS:
                self._take_text(self._nodes[-1].values, self._node_keys.names.get(key, key))
            if parent == "node" and key in self._name_keys:
                self._take_name()
        elif tag == "key":
            id, owner = attributes.get("id", ""), attributes.get("for", "all")
            name = attributes.get("attr.name", id)
            if name.lower() in _NAME_KEYS and owner != "edge":
                self._name_keys.add(id)
            self._key_owner = owner
            self._declare(id, name)
        elif tag == "default":
            self._take_default()

    def _start_gexf(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "attributes":
            self._key_owner = attributes.get("class", "node")
        elif tag == "attribute":
            id = attributes.get("id", "")
            self._declare(id, attributes.get("title", id))
        elif tag == "default":
            self._take_default()
        elif tag == "attvalue" and self._edges:
            id = attributes.get("for") or attributes.get("id", "")
            name, values = self._edge_keys.names.get(id, id), self._edges[-1].values
            if self._reading.weighs:
                self._doubt_change(name, self._reading.weight or "weight", values, attributes)
            self._doubt_change(name, self._reading.edge_attribute, values, attributes)
            _set(values, name, attributes.get("value", ""))
        elif tag == "attvalue" and self._in_node(2):
            id = attributes.get("for") or attributes.get("id", "")
            name, values = self._node_keys.names.get(id, id), self._nodes[-1].values
            self._doubt_change(name, self._reading.vertex_types, values, attributes)
            _set(values, name, attributes.get("value", ""))
        elif tag in ("spell", "slice") and self._edges:
            say_once(self._graph.notes, _ALL_TIMES)

    def _doubt_change(
        self, name: str, wanted: str | None, values: dict[str, str], attributes: dict[str, str]
    ) -> None:
        again = wanted and name in values and name.casefold() == wanted.casefold()
        if again and not _TIMES.isdisjoint(attributes):
            say_once(self._graph.warnings, _CHANGING.format(shown(name)))

    def _declare(self, id: str, name: str) -> None:
        self._key = name
        for keys in self._declaring():
            keys.names[id] = name

    def _declaring(self) -> list[_Keys]:
        both = {"edge": self._edge_keys, "node": self._node_keys}
        return [keys for owner, keys in both.items() if self._key_owner in (owner, "all")]

    def _take_default(self) -> None:
        for keys in self._declaring():
            if self._key.casefold() in keys.used:
                self._take_text(keys.defaults, self._key)

    def _take_name(self) -> None:
        unnamed = self._default_ways and self._graph.names.get(self._node) == ""
        if unnamed and _GENERATED_ID.fullmatch(self._node):
            self._take_text(self._graph.names, self._node)

    def _take_text(self, values: dict[str, str], key: str) -> None:
        if self._text_depth != len(self.path):
            self._text_depth, self._text_places, self._text = len(self.path), [], ""
        self._text_places.append((values, key))


def _set(values: dict[str, str], name: str, value: str) -> None:
    if len(values) < _MOST_KEYS:
        values[name] = value
