"""JSON with a list of nodes and a list of links.

NetworkX, D3, Cytoscape.js, Graphology, vis.js and the JSON Graph Format each have a form of it.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.files.json_rows import read_rows
from subcensus.readers.files.json_walk import Walker, flattened
from subcensus.readers.files.listed import ListedGraph, Way
from subcensus.readers.files.parts import Part
from subcensus.readers.files.recognise import refuse_columns
from subcensus.readers.limits import MAX_DEPTH, check_depth
from subcensus.readers.parsed import Collector, Parsed, Says, distinct_names
from subcensus.readers.reading import Reading
from subcensus.readers.tables.names import chosen_ends, named_ends
from subcensus.readers.wording import bad_graph, bad_line, shown

_CONTAINERS = ("graph", "elements", "options", "info")
_NAME_KEYS = ("name", "label", "id")
_GRAPHOLOGY_OPTIONS = ("multi", "allowSelfLoops")
_TWO_LISTS = (
    "The JSON has several lists of edges that differ, and they were merged. "
    "If only one is the graph, remove the others."
)


def graphs_of(walker: Walker, reading: Reading, depth: int = 1) -> Iterator[Part]:
    """The graph in the object that comes next, or those in its list "graphs"."""
    line = walker.window.line
    graph, holds_others = NodeLink(walker, reading), False
    for key in walker.members("{}"):
        if key == "graphs" and walker.peek() == "[" and not graph.has_links:
            check_depth(depth, line)
            holds_others = True
            for _ in walker.members("[]"):
                yield from graphs_of(walker, reading, depth + 1)
            graph = NodeLink(walker, reading)
        else:
            graph.read_member(key, "", depth)
    if graph.has_links or not holds_others:
        yield Part(graph.parsed, graph.name, line)


class NodeLink:
    def __init__(self, walker: Walker, reading: Reading) -> None:
        self.name = ""
        self._json = walker
        self._graph = ListedGraph("json", walker.effort, reading, ("weight", "value"))
        self._nodes: list[tuple[str | None, str]] = []  # id and name
        self._choice = reading.choice
        self._keys = [*map(str, reading.choice or ("source", "target"))]
        self._lists: list[slice] = []  # the edges of each list
        self._by_networkx = False
        self._reading = reading
        self._table: Parsed | None = None  # the links, where they are the rows of a table
        self._table_edges = slice(0)

    @property
    def has_links(self) -> bool:
        return bool(self._lists)

    def read_member(self, key: str, container: str, depth: int) -> None:
        json = self._json
        sign = json.peek()
        if key in ("links", "edges", "elements") and sign == "[":
            items = json.items()
            start = [*islice(items, 1)]
            if start and self._starts_a_table(start[0]):
                self._read_table(start[0], chain(start, items))
            else:
                self.read_links(chain(start, items), with_nodes=key == "elements")
        elif key == "adjacency" and sign == "[":
            self.read_links(self._links_of_adjacency())
        elif key in ("nodes", "vertices") and sign in ("[", "{"):
            for id in json.members("[]" if sign == "[" else "{}"):
                self._add_node(json.value(), id if sign == "{" else None)
        elif key in _CONTAINERS and sign == "{":
            if depth > MAX_DEPTH:
                check_depth(depth, json.window.line)
            for inner in json.members("{}"):
                self.read_member(inner, key, depth + 1)
        elif key == "hyperedges" and sign == "[":
            for _ in json.items():
                raise bad_line(json.window.line, "has a hyperedge. Replace it by plain edges.")
        else:
            self._read_setting(key, json.value(), container)

    def _starts_a_table(self, row: Any) -> bool:
        """Whether a first link is a row that leaves a doubt about its columns, or a header."""
        if not isinstance(row, list) or any(isinstance(cell, list | dict) for cell in row):
            return False
        names = [*map(str, row)]
        if len(row) != 2:
            return len(row) > 2
        return bool(named_ends(names)) and not any(id in names for id, _ in self._nodes)

    def _read_table(self, first: Any, rows: Iterator[Any]) -> None:
        table = self._table = read_rows(first, rows, self._json, self._reading, of_edges=True)
        graph, start = self._graph, len(self._graph.edges)
        numbers = np.array([graph.edges.vertex(str(label)) for label in table.labels], np.uint32)
        ends = numbers[table.sources].tolist(), numbers[table.targets].tolist()
        for source, target in zip(*ends, strict=True):
            graph.edges.join(source, target)
        graph.describe(len(table.sources), {})
        self._lists.append(slice(start, len(graph.edges)))
        self._table_edges = self._lists[-1]

    def _read_setting(self, key: str, value: Any, container: str) -> None:
        graph = self._graph
        if key == "directed" and value in (True, False) and not (container and graph.default):
            self._declare(bool(value))
        elif key == "type" and value in ("directed", "undirected") and not graph.reason:
            self._declare(value == "directed")
        elif container == "options" and (key in _GRAPHOLOGY_OPTIONS or value == "mixed"):
            # A Graphology graph is mixed unless it says otherwise, and then an edge is an arc.
            graph.default = graph.default or Way.ARC
        elif key == "multigraph":
            self._by_networkx = True
        elif key in _NAME_KEYS and isinstance(value, str):
            self.name = self.name or value

    def _declare(self, directed: bool) -> None:
        self._graph.default = Way.ARC if directed else Way.EDGE
        self._graph.reason = f"the file says {'un' * (not directed)}directed"

    def _add_node(self, node: Any, id: str | None = None) -> None:
        name, label = "", self._json.label
        if isinstance(node, dict):
            if "id" not in node and isinstance(node.get("data"), dict) and "id" in node["data"]:
                node = node["data"]  # Cytoscape.js
            given = node.get("id", node.get("key"))
            id = label(given) if id is None and given is not None else id
            if id is None and (given := node.get("name", node.get("label"))) is not None:
                name = label(given)
        elif id is None:
            id = label(node)
        if isinstance(node, dict) and self._graph.vertex_values.wanted:
            self._graph.vertex_values.add(len(self._nodes), flattened(node))
        self._nodes.append((id, name))
        self._json.effort.found(vertices=1)

    def read_links(self, links: Iterable[Any], with_nodes: bool = False) -> None:
        if not all(isinstance(column, str) for column in self._choice or ()):
            refuse_columns(self._reading, "json")
        graph, label, first = self._graph, self._json.label, len(self._graph.edges)
        unsaid = Way.UNSAID
        for link in links:
            way = unsaid
            if isinstance(link, dict):
                if with_nodes and _is_node(link):
                    self._add_node(link)
                    continue
                if "directed" in link or "undirected" in link:
                    way = _way_of(link)
                attributes = flattened(link)
                source, target = self._take_ends(attributes)
            elif isinstance(link, list) and len(link) in (2, 3):
                source, target = link[:2]
                attributes = {"weight": link[2]} if link[2:] else {}
                if link[2:] and isinstance(link[2], dict):
                    attributes = link[2]
            else:
                raise bad_line(
                    self._json.window.line, f"has {shown(link)} where an edge should be."
                )
            graph.edge(label(source), label(target), attributes, way)
        self._lists.append(slice(first, len(graph.edges)))

    def _links_of_adjacency(self) -> Iterator[list[Any]]:
        """NetworkX lists the neighbours of each node, in the order of the nodes."""
        json = self._json
        for place, _ in enumerate(json.members("[]")):
            id = self._nodes[place][0] if place < len(self._nodes) else None
            for other in json.items():
                if id is None or not isinstance(other, dict):
                    raise bad_line(
                        json.window.line,
                        'has an "adjacency" that is not NetworkX\'s. Save the graph in node-link '
                        "form, or the matrix by itself.",
                    )
                yield [id, other.pop("id", None), other]

    def _take_ends(self, link: dict[str, Any]) -> tuple[Any, Any]:
        if self._keys[0] not in link or self._keys[1] not in link:
            keys = [*link]
            places = chosen_ends(self._choice, keys) if self._choice else named_ends(keys)
            if not places:
                raise bad_line(
                    self._json.window.line,
                    f"has an edge without {' and '.join(self._keys)}: {shown(link)}. If its ends "
                    "have other keys, set the option columns to those.",
                )
            self._keys = [keys[place] for place in places]
        return link.pop(self._keys[0]), link.pop(self._keys[1])

    def parsed(self) -> Parsed:
        if not self._lists:
            raise bad_graph(
                'The JSON has no list named "links" or "edges". Save it in node-link form, as in '
                '{"nodes": [{"id": "a"}, …], "edges": [{"source": "a", "target": "b"}, …]}.'
            )
        if self._by_networkx:  # for which `directed` is an edge's attribute like any other
            self._graph.forget_ways()
        parsed, vertices = self._with_labels()
        self._graph.completed(parsed)
        if parsed.typing:  # which goes by the places of the nodes
            parsed.typing = parsed.typing._replace(vertices=vertices[parsed.typing.vertices])
        if self._table:
            self._add_table_to(parsed, self._table)
        elif not self._nodes:
            parsed.end_names, parsed.ends_in_columns = (self._keys[0], self._keys[1]), True
        if len(self._lists) > 1:
            pairs = parsed.sources.astype(np.uint64) << 32 | parsed.targets
            sizes = {len(np.unique(pairs[span])) for span in self._lists} - {0}
            parsed.warnings += [_TWO_LISTS] * bool(sizes - {len(np.unique(pairs))})
        return parsed

    def _add_table_to(self, parsed: Parsed, table: Parsed) -> None:
        """Pass on all that the table has beside its edges."""
        parsed.notes += table.notes
        parsed.warnings += table.warnings
        parsed.attributes += table.attributes
        parsed.two_mode, parsed.end_names = table.two_mode, table.end_names
        parsed.ends_in_columns = table.ends_in_columns and not self._nodes
        if parsed.says is Says.NOTHING:
            parsed.says, parsed.reason = table.says, table.reason
        if table.sides is not None:
            parsed.sides = np.zeros(len(parsed.labels), bool)
            parsed.sides[parsed.targets] = True
        if len(table.sources) == len(parsed.sources):
            parsed.edge_types, parsed.end_types = table.edge_types, table.end_types
        if table.weights is not None:
            if parsed.weights is None:
                parsed.weights = np.full(len(parsed.sources), np.nan)
            parsed.weights[self._table_edges], parsed.weight_name = table.weights, table.weight_name

    def _with_labels(self) -> tuple[Parsed, Array]:
        """The edges, and each node's vertex. Links name nodes by id, else by name or by place."""
        edges = self._graph.edges
        ends = [*map(str, edges.numbers)]
        ids = [name if id is None else id for id, name in self._nodes]
        places = {id: place for place, id in enumerate(ids)}
        by_place = {str(place): place for place in range(len(ids))}
        known = all(end in places for end in ends)
        numbered = all(id is not None and id.isdigit() for id, _ in self._nodes)
        no_ids = all(id is None for id, _ in self._nodes)
        if (no_ids or not (known or numbered)) and ids and all(end in by_place for end in ends):
            places, vertices = by_place, [*range(len(ids))]
            labels, notes = distinct_names(range(len(ids)), ids)
            parsed = edges.parsed("json", labels)
            parsed.notes += notes
            order = np.array([places[end] for end in ends], np.uint32)
        else:
            listed = Collector(edges.limits)
            vertices = [*map(listed.vertex, ids)]
            order = np.array([listed.vertex(end) for end in ends], np.uint32)
            named = listed.parsed_with_names("json", dict.fromkeys(ids, ""))
            parsed = edges.parsed("json", named.labels)
            parsed.warnings += named.warnings
        parsed.sources, parsed.targets = order[parsed.sources], order[parsed.targets]
        return parsed, np.array(vertices, np.int64)


def _is_node(element: dict[str, Any]) -> bool:
    """Cytoscape.js goes by an element's group, and else by whether it has both ends."""
    if element.get("group") in ("nodes", "edges"):
        return bool(element["group"] == "nodes")
    data = element["data"] if isinstance(element.get("data"), dict) else element
    return "source" not in data or "target" not in data


def _way_of(link: dict[str, Any]) -> Way:
    if link.get("undirected") is True or link.get("directed") is False:
        return Way.EDGE
    return Way.ARC if link.get("directed") is True else Way.UNSAID
