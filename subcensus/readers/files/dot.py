"""DOT, the language of Graphviz. A vertex's label is its id; attributes only say how to draw."""

import re

from subcensus.errors import InputError
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.window import Window
from subcensus.readers.limits import MAX_DEPTH, Limits, check_depth
from subcensus.readers.parsed import Collector, Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_line, shown

_TOKEN = re.compile(
    r"""\s*+(?: (?://|\#)[^\n]*+ | /\*.*?(?:\*/|\Z) | \Z | (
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


def read_dot(text: Stream, reading: Reading) -> Parsed:
    return _Reader(Window(text), reading.limits).read()


class _Reader:
    def __init__(self, window: Window, limits: Limits) -> None:
        self._window = window
        self._tokens = window.tokens(_TOKEN)
        self._token = next(self._tokens, _END)
        self._edges = Collector(limits)
        self._subgraphs: dict[str, dict[int, None]] = {}
        self._recalled = 0
        self._weighted = False

    def read(self) -> Parsed:
        self._accept("strict")
        directed = self._accept("digraph")
        if not directed:
            self._expect("graph")
        if self._token != "{":
            self._id()
        self._block({}, 1)
        self._accept(";")
        if self._token != _END:
            raise bad_line(self._window.line, "goes on after the graph. Save each by itself.")
        parsed = self._edges.parsed("dot")
        parsed.declare(directed, f"the file is a {'di' * directed}graph")
        parsed.notes += [WEIGHTS_IGNORED] * self._weighted
        return parsed

    def _block(self, members: dict[int, None], depth: int) -> None:
        """Read statements in braces, and add the vertices that they name to `members`."""
        if depth > MAX_DEPTH:
            check_depth(depth, self._window.line)
        self._expect("{")
        while not self._accept("}"):
            if self._token.lower() in ("graph", "node", "edge"):
                self._advance()
                self._skip_attributes()
            elif not self._accept(";"):
                self._statement(members, depth)

    def _statement(self, members: dict[int, None], depth: int) -> None:
        sources = self._operand(depth)
        members.update(dict.fromkeys(sources))
        joined = False
        while self._token in ("->", "--"):
            self._advance()
            targets = self._operand(depth)
            members.update(dict.fromkeys(targets))
            self._edges.limits.check_edges(len(sources) * len(targets))
            for source in sources:
                self._edges.fan(source, targets)
            sources, joined = targets, True
        self._weighted = self._weighted or (joined and self._token == "[")
        self._skip_attributes()

    def _operand(self, depth: int) -> list[int]:
        """The vertices of a subgraph or of a list; none for a setting such as rankdir=LR."""
        if self._accept("subgraph") or self._token == "{":
            members = {} if self._token == "{" else self._subgraphs.setdefault(self._id(), {})
            # Naming a large subgraph again costs the file nothing, and the reader as much as edges.
            self._recalled += len(members)
            self._edges.limits.check_edges(self._recalled)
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
            vertices.append(self._edges.vertex(name))
            self._edges.limits.check_vertices(len(vertices))
            while self._accept(":"):  # a port, and a point of the compass
                self._id()
        return vertices

    def _skip_attributes(self) -> None:
        while self._accept("["):
            while not self._accept("]"):
                if self._token in (_END, "[", "{", "}", "->"):
                    raise self._unexpected("']'")
                self._advance()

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
