"""GraphML and GEXF, which both list `node` and `edge` elements. Nested graphs are flattened."""

import re

import numpy as np

from subcensus.readers.files.stream import Stream
from subcensus.readers.files.xml_stream import XmlReader
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Collector, Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import WEIGHTS_IGNORED, bad_line, shown

_UNDIRECTED = {
    **dict.fromkeys(["undirected", "mutual", "false", "0"], True),
    **dict.fromkeys(["directed", "true", "1"], False),
}
_GENERATED_ID = re.compile(r"n[0-9]+(::n[0-9]+)*")  # as igraph and yEd make them
_NAME_KEYS = ("name", "label")
_LONGEST_NAME = 10_000


def read_xml_graph(text: Stream, reading: Reading) -> Parsed:
    reader = _Reader(reading.limits)
    reader.parse(text)
    return reader.parsed()


class _Reader(XmlReader):
    def __init__(self, limits: Limits) -> None:
        super().__init__("utf-8")
        self._format = ""
        self._edges = Collector(limits)
        self._names: dict[str, str] = {}
        self._undirected = bytearray()
        self._defaults: list[bool] = []  # whether edges are undirected, for each open graph
        self._default_of_all: bool | None = None
        self._graphs = 0
        self._declared = False
        self._weighted = False
        self._name_keys: set[str] = set()
        self._node = ""
        self._name_depth = 0  # the depth of the element whose text names the node

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self.path[-2] if len(self.path) > 1 else None
        if parent is None:
            if tag not in ("graphml", "gexf"):
                raise bad_line(
                    self.line,
                    f"starts XML of the kind {shown(tag)}, not GraphML or GEXF. "
                    "Check that the file is the graph, and not a page about it.",
                )
            self._format = tag
        elif tag == "edge" and parent in ("graph", "edges"):
            self._add_edge(attributes)
        elif tag == "node" and parent in ("graph", "nodes"):
            self._add_node(attributes)
        elif tag == "graph" and parent != "data":
            self._open_graph(attributes)
        elif tag == "hyperedge":
            raise bad_line(self.line, "has a hyperedge. Replace it by edges between two vertices.")
        elif tag == "key" and attributes.get("attr.name", "").lower() in _NAME_KEYS:
            self._name_keys.add(attributes.get("id", ""))
        elif parent == "edge":
            self._weighted = True
        elif tag == "NodeLabel" or (parent == "node" and attributes.get("key") in self._name_keys):
            unnamed = _GENERATED_ID.fullmatch(self._node) and not self._names[self._node]
            self._name_depth = len(self.path) if unnamed else 0

    def text(self, text: str) -> None:
        if self._name_depth and self._name_depth == len(self.path):
            self._names[self._node] = (self._names[self._node] + text)[:_LONGEST_NAME]

    def end(self, tag: str) -> None:
        if self._name_depth == len(self.path):
            self._names[self._node] = self._names[self._node].strip()
            self._name_depth = 0
        elif tag == "graph" and self.path[-2] != "data":
            self._defaults.pop()

    def _open_graph(self, attributes: dict[str, str]) -> None:
        word = attributes.get("edgedefault") or attributes.get("defaultedgetype")
        self._defaults.append(self._is_undirected(word))
        if len(self._defaults) == 1:
            self._graphs += 1
            self._default_of_all = self._defaults[0]
            if self._graphs > 1:
                raise bad_line(self.line, "starts a second graph. Save each by itself.")

    def _is_undirected(self, word: str | None) -> bool:
        if word is None:
            return self._defaults[-1] if self._defaults else True
        if word.lower() not in _UNDIRECTED:
            raise bad_line(self.line, f"has {shown(word)} where directed or undirected should be.")
        self._declared = True
        return _UNDIRECTED[word.lower()]

    def _add_node(self, attributes: dict[str, str]) -> None:
        if "id" not in attributes:
            raise bad_line(self.line, "has a node without an id.")
        self._node = attributes["id"]
        self._edges.vertex(self._node)
        self._names[self._node] = attributes.get("label", "")

    def _add_edge(self, attributes: dict[str, str]) -> None:
        if "source" not in attributes or "target" not in attributes:
            raise bad_line(self.line, "has an edge that lacks its source or target.")
        self._edges.edge(attributes["source"], attributes["target"])
        word = attributes.get("type" if self._format == "gexf" else "directed")
        self._undirected.append(self._is_undirected(word))
        self._weighted = self._weighted or "weight" in attributes

    def parsed(self) -> Parsed:
        parsed = self._edges.parsed_with_names(self._format, self._names)
        parsed.notes += [WEIGHTS_IGNORED] * self._weighted
        if self._declared:
            undirected = np.frombuffer(
                self._undirected or bytes([bool(self._default_of_all)]), bool
            )
            kind = "undirected" if undirected.all() else "directed"
            parsed.declare_each(undirected, f"the file declares {kind} edges")
        return parsed
