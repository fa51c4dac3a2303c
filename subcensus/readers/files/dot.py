"""DOT, the language of Graphviz. A vertex's label is its id, whatever is drawn for it."""

import re
from collections.abc import Iterator
from functools import partial

from subcensus.errors import InputError
from subcensus.readers.files.effort import Effort
from subcensus.readers.files.listed import ListedGraph, Way, say_once
from subcensus.readers.files.parts import Part, one_graph
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.window import Window
from subcensus.readers.limits import MAX_DEPTH, check_depth
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import CUT_OFF, bad_line, shown

_TOKEN = re.compile(
    r"""\s*+(?: (?:(?://|\#)[^\n]*+\s*+){1,32} | /\*.*?(?:\*/|\Z) | \Z | (
        "(?:[^"\\]++|\\.?)*+"?
      | <(?:[^<>]++|<[^<>]*+>?)*+>?
      | -[->]
      | -?(?:[\w.]++|[^\x00-\x7f])++
      | .
    ))""",
    re.VERBOSE | re.DOTALL,
)
_ID = re.compile(r'["<]|-?[\w.]|-?[^\x00-\x7f]')
_END = ""
_MOST_ATTRIBUTES = 100

_OTHER_DRAWINGS = {"->": ("both", "back", "none"), "--": ("forward", "back")}
_DRAWN_OTHERWISE = (
    "The attribute dir draws some edges with other arrows than they are written with, and they "
    "were read as written. If the arrows are meant, write the edges that way in a digraph."
)
_OTHER_SIGN = (
    "The file has -> in a graph or -- in a digraph, which DOT does not allow. Its first word "
    "decided the direction; if that is wrong, change the word."
)


def read_dot(text: Stream, reading: Reading) -> Parsed:
    return one_graph(_Reader(Window(text, Effort(reading.limits)), reading).graphs(), reading)


class _Reader:
    def __init__(self, window: Window, reading: Reading) -> None:
        self._window = window
        self._reading = reading
        self._limits = reading.limits
        self._tokens = window.tokens(_TOKEN)
        self._token = next(self._tokens, _END)
        self._recalled = 0
        self._graph: ListedGraph
        self._subgraphs: dict[str, dict[int, None]] = {}
        self._defaults: dict[str, str] = {}  # what `edge [ … ]` has set
        self._node_defaults: dict[str, str] = {}
        self._sign = ""  # -> or --

    def graphs(self) -> Iterator[Part]:
        while True:
            line = self._window.line
            graph = self._read_graph()
            yield Part(partial(self._parsed, graph), graph.name, line)
            self._accept(";")
            if self._token == _END:
                return
            if self._token.lower() not in ("strict", "graph", "digraph"):
                raise bad_line(self._window.line, "goes on after the graph. Check its braces.")

    def _read_graph(self) -> ListedGraph:
        self._graph = graph = ListedGraph("dot", self._window.effort, self._reading)
        self._accept("strict")
        directed = self._accept("digraph")
        if not directed:
            self._expect("graph")
        self._sign, self._subgraphs = "->" if directed else "--", {}
        graph.default = Way.ARC if directed else Way.EDGE
        graph.reason = f"the file is a {'di' * directed}graph"
        if self._token != "{":
            graph.name = self._id()
        self._block({}, 1)
        return graph

    def _parsed(self, graph: ListedGraph) -> Parsed:
        parsed = graph.completed(graph.edges.parsed("dot"))
        if not self._reading.weighs:
            parsed.weights = None  # weight=0 only tells Graphviz to let the edge be long
        return parsed

    def _block(self, members: dict[int, None], depth: int) -> None:
        """Read statements in braces, and add the vertices that they name to `members`."""
        if depth > MAX_DEPTH:
            check_depth(depth, self._window.line)
        self._expect("{")
        outer_defaults = self._defaults, self._node_defaults
        while not self._accept("}"):
            if self._accept("edge"):
                self._defaults = self._attributes(self._defaults)
            elif self._accept("node"):
                self._node_defaults = self._attributes(self._node_defaults)
            elif self._accept("graph"):
                self._attributes({})
            elif not self._accept(";"):
                self._statement(members, depth)
        self._defaults, self._node_defaults = outer_defaults

    def _statement(self, members: dict[int, None], depth: int) -> None:
        sources = self._operand(depth)
        members.update(dict.fromkeys(sources))
        links, count = [], 0
        while self._token in ("->", "--"):
            if self._advance() != self._sign:
                self._doubt(_OTHER_SIGN)
            targets = self._operand(depth)
            members.update(dict.fromkeys(targets))
            count += len(sources) * len(targets)
            self._limits.check_edges(count)
            links.append((sources, targets))
            sources = targets
        attributes = self._attributes(self._defaults if links else {})
        if not links and attributes and self._graph.vertex_values.wanted:
            for vertex in sources:
                self._graph.vertex_values.add(vertex, attributes)
        if not count:
            return
        if attributes.get("dir", "") in _OTHER_DRAWINGS[self._sign]:
            self._doubt(_DRAWN_OTHERWISE)
        for sources, targets in links:
            for source in sources:
                self._graph.edges.fan(source, targets)
        self._graph.describe(count, attributes)

    def _doubt(self, message: str) -> None:
        say_once(self._graph.warnings, message)

    def _operand(self, depth: int) -> list[int]:
        """The vertices of a subgraph or of a list; none for a setting such as rankdir=LR."""
        if self._accept("subgraph") or self._token == "{":
            members = {} if self._token == "{" else self._subgraphs.setdefault(self._id(), {})
            # Naming a large subgraph again costs the file nothing, and the reader as much as edges.
            self._recalled += len(members)
            self._limits.check_edges(self._recalled)
            if self._token == "{":
                self._block(members, depth + 1)
            return [*members]
        vertices: list[int] = []
        while not vertices or self._accept(","):
            name = self._id()
            if self._accept("="):
                self._id()
                self._accept(",")
                break
            is_new = self._node_defaults and name not in self._graph.edges.numbers
            vertices.append(self._graph.edges.vertex(name))
            if is_new:  # defaults hold for the vertices that are first named after them
                self._graph.vertex_values.add(vertices[-1], self._node_defaults)
            self._limits.check_vertices(len(vertices))
            while self._accept(":"):  # a port, and a point of the compass
                self._id()
        return vertices

    def _attributes(self, defaults: dict[str, str]) -> dict[str, str]:
        """The defaults, changed by the lists in brackets that come next, if any do."""
        attributes, key = defaults, ""
        while self._accept("["):
            attributes = {**attributes}
            while not self._accept("]"):
                if self._token in (_END, "[", "{", "}", "->"):
                    raise self._unexpected("']'")
                if not self._accept("="):
                    key = self._advance().strip('"')
                elif _ID.match(self._token) and len(attributes) < _MOST_ATTRIBUTES:
                    attributes[key] = self._id()
        return attributes

    def _id(self) -> str:
        if not _ID.match(self._token):
            raise self._unexpected("a name")
        token = self._advance()
        if token[0] == "<":
            return token[1:-1]
        if token[0] != '"':
            return token
        parts = [token[1:-1]]
        while self._accept("+"):
            if not self._token.startswith('"'):
                raise self._unexpected("a quoted string")
            parts.append(self._advance()[1:-1])
        return "".join(parts).replace("\\\n", "").replace('\\"', '"')

    def _advance(self) -> str:
        token, self._token = self._token, next(self._tokens, _END)
        return token

    def _accept(self, word: str) -> bool:
        found = len(self._token) == len(word) and self._token.lower() == word
        if found:
            self._advance()
        return found

    def _expect(self, word: str) -> None:
        if not self._accept(word):
            raise self._unexpected(repr(word))

    def _unexpected(self, wanted: str) -> InputError:
        if self._token == _END:
            return bad_line(self._window.line, f"ends the file inside the graph. {CUT_OFF}")
        return bad_line(
            self._window.line,
            f"has {shown(self._token)} where DOT has {wanted}. Put names with signs in quotes.",
        )
