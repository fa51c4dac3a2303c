"""JSON with a list of nodes and a list of links, as NetworkX, D3, Cytoscape and Sigma write it.

The outer objects and lists are walked here, and each node or link is decoded by itself, so the
document is never held whole.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from subcensus.readers.files.stream import Stream
from subcensus.readers.files.window import Window
from subcensus.readers.limits import MAX_DEPTH, Limits, check_depth
from subcensus.readers.parsed import Collector, Parsed, distinct_names
from subcensus.readers.reading import Reading
from subcensus.readers.tables.names import named_ends
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line, shown

_BLANKS = re.compile(r"\s*")
_CONTAINERS = ("graph", "elements", "options")
# A number that ends this near the end of the window may go on beyond it, as 1 does in 1e+5.
_NUMBER_TAIL = 3
_LONGEST_WORD = len("\\ud83d\\ude00")


def read_node_link(text: Stream, reading: Reading) -> Parsed:
    return _Reader(Window(text), reading.limits).read()


class _Walker:
    def __init__(self, window: Window) -> None:
        self.window = window
        self._decode = json.JSONDecoder(strict=False).raw_decode

    def peek(self) -> str:
        """The next character that is not blank, or "" at the end."""
        window = self.window
        while True:
            window.at = _BLANKS.match(window.text, window.at).end()  # type: ignore[union-attr]
            if window.at < len(window.text) or not window.extend():
                return window.text[window.at : window.at + 1]

    def expect(self, signs: str) -> str:
        sign = self.peek()
        if not sign or sign not in signs:
            found = f"has {shown(sign)}" if sign else "ends the file"
            wanted = " or ".join(signs)
            raise bad_line(self.window.line, f"{found} where JSON has {wanted}. {CUT_OFF}")
        self.window.at += 1
        return sign

    def value(self) -> Any:
        window = self.window
        self.peek()
        more = True
        while True:
            try:
                value, end = self._decode(window.text, window.at)
                if not more or end + _NUMBER_TAIL < len(window.text):
                    window.at = end
                    return value
            except json.JSONDecodeError as error:
                # An error well inside the window is not for want of more text, unless in a string.
                inside = error.pos + _LONGEST_WORD < len(window.text) and "Unterm" not in error.msg
                if inside or not more:
                    problem = f"is not valid JSON: {error.msg.lower()}. {CUT_OFF}"
                    raise bad_line(window.line_at(error.pos), problem) from None
            except RecursionError:
                check_depth(MAX_DEPTH + 1, window.line)
            except ValueError:
                raise bad_line(window.line, "has a number with too many digits.") from None
            more = window.extend()

    def members(self, brackets: str) -> Iterator[str]:
        """Step through a list or an object, giving each key; the caller reads each value."""
        opening, closing = brackets[0], brackets[1]
        self.expect(opening)
        while self.peek() != closing:
            key = ""
            if opening == "{":
                key = str(self.value())
                self.expect(":")
            yield key
            if self.expect("," + closing) == closing:
                return
        self.expect(closing)


class _Reader:
    def __init__(self, window: Window, limits: Limits) -> None:
        self._json = _Walker(window)
        self._window = window
        self._edges = Collector(limits)
        self._nodes: list[tuple[str | None, str]] = []  # id and name
        self._keys: tuple[str, str] = ("source", "target")
        self._directed: bool | None = None
        self._has_links = False
        self._weighted = False

    def read(self) -> Parsed:
        if self._json.peek() == "[":
            self._read_links()
        else:
            self._read_object(1)
        if self._json.peek():
            raise bad_line(self._window.line, "goes on after the JSON. Put all edges in one list.")
        if not self._has_links:
            raise bad_graph(
                'The JSON has no list named "links" or "edges". Save it in node-link form, as in '
                '{"nodes": [{"id": "a"}, …], "edges": [{"source": "a", "target": "b"}, …]}.'
            )
        parsed = self._parsed()
        parsed.notes += [WEIGHTS_IGNORED] * self._weighted
        if self._directed is not None:
            parsed.declare(self._directed, f"the file says {'un' * (not self._directed)}directed")
        return parsed

    def _read_object(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            check_depth(depth, self._window.line)
        for key in self._json.members("{}"):
            sign = self._json.peek()
            if key in ("links", "edges", "elements") and sign == "[":
                self._read_links(with_nodes=key == "elements")
            elif key in ("nodes", "vertices") and sign in ("[", "{"):
                for id in self._json.members("[]" if sign == "[" else "{}"):
                    self._add_node(self._json.value(), id if sign == "{" else None)
            elif key in _CONTAINERS and sign == "{":
                self._read_object(depth + 1)
            else:
                self._read_setting(key, self._json.value(), outermost=depth == 1)

    def _read_setting(self, key: str, value: Any, outermost: bool) -> None:
        if key == "directed" and value in (True, False) and (outermost or self._directed is None):
            self._directed = bool(value)
        elif key == "type" and value in ("directed", "undirected") and self._directed is None:
            self._directed = value == "directed"

    def _add_node(self, node: Any, id: str | None = None) -> None:
        name = ""
        if isinstance(node, dict):
            node = _unwrapped(node, "id")
            given = node.get("id", node.get("key"))
            id = self._label(given) if id is None and given is not None else id
            if id is None and (given := node.get("name", node.get("label"))) is not None:
                name = self._label(given)
        elif id is None:
            id = self._label(node)
        self._nodes.append((id, name))
        self._edges.limits.check_vertices(len(self._nodes))

    def _read_links(self, with_nodes: bool = False) -> None:
        self._has_links = True
        for _ in self._json.members("[]"):
            link = self._json.value()
            if isinstance(link, dict):
                link = _unwrapped(link, "source")
                if with_nodes and "source" not in link:
                    self._add_node(link)
                    continue
                ends = self._ends_of(link)
            elif isinstance(link, list) and len(link) in (2, 3):
                ends = link[0], link[1]
            else:
                raise bad_line(self._window.line, f"has {shown(link)} where an edge should be.")
            self._edges.edge(self._label(ends[0]), self._label(ends[1]))
            self._weighted = self._weighted or len(link) > 2

    def _ends_of(self, link: dict[str, Any]) -> tuple[Any, Any]:
        if self._keys[0] not in link or self._keys[1] not in link:
            keys = [*link]
            if not (places := named_ends(keys)):
                raise bad_line(
                    self._window.line, f"has an edge without source and target: {shown(link)}."
                )
            self._keys = keys[places[0]], keys[places[1]]
        return link[self._keys[0]], link[self._keys[1]]

    def _label(self, value: Any) -> str:
        if isinstance(value, dict):  # D3 replaces a link's ends by the nodes themselves
            value = value.get("id", value.get("index"))
        if isinstance(value, str):
            return value
        if value is None or value != value:
            raise bad_line(self._window.line, "has null where the id of a vertex should be.")
        if isinstance(value, float) and value.is_integer():
            return str(int(value))
        return str(value) if type(value) is int else json.dumps(value)

    def _parsed(self) -> Parsed:
        """Links name nodes by id, or else by name, or else by their place in the list."""
        ends = [*map(str, self._edges.numbers)]
        ids = [name if id is None else id for id, name in self._nodes]
        places = {id: place for place, id in enumerate(ids)}
        by_place = {str(place): place for place in range(len(ids))}
        known = all(end in places for end in ends)
        numbered = all(id is not None and id.isdigit() for id, _ in self._nodes)
        no_ids = all(id is None for id, _ in self._nodes)
        if (no_ids or not (known or numbered)) and ids and all(end in by_place for end in ends):
            places = by_place
            labels, notes = distinct_names(range(len(ids)), ids)
            parsed = self._edges.parsed("json", labels)
            parsed.notes += notes
            order = np.array([places[end] for end in ends], np.uint32)
        else:
            listed = Collector(self._edges.limits)
            for id in ids:
                listed.vertex(id)
            order = np.array([listed.vertex(end) for end in ends], np.uint32)
            named = listed.parsed_with_names("json", dict.fromkeys(ids, ""))
            parsed = self._edges.parsed("json", named.labels)
            parsed.warnings += named.warnings
        parsed.sources, parsed.targets = order[parsed.sources], order[parsed.targets]
        return parsed


def _unwrapped(element: dict[str, Any], key: str) -> dict[str, Any]:
    """Cytoscape keeps an element's fields under "data"."""
    inner = element.get("data")
    return inner if key not in element and isinstance(inner, dict) and key in inner else element
