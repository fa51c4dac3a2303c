"""CX and CX2, of Cytoscape and NDEx: a list of *aspects*, such as nodes, edges and attributes.

Aspects may come in any order and in several fragments. CX gives attributes in aspects of their own,
and CX2 inside each element, perhaps under an alias or left to a default.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from subcensus.readers.files.effort import Effort
from subcensus.readers.files.json_walk import Walker
from subcensus.readers.files.listed import ListedGraph, Way
from subcensus.readers.files.parts import Part, one_graph
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import WEIGHTS_IGNORED, bad_graph, bad_line, shown

_WAYS = {"true": Way.ARC, "false": Way.EDGE}  # by the attribute `directed`, as is NDEx's custom
_MOST_NAMES = 50


def read_cx(walker: Walker, reading: Reading) -> Parsed:
    network = _Network(walker, reading)
    for _ in walker.members("[]"):
        for aspect in walker.members("{}"):
            add = network.adders.get(aspect)
            if add is None or walker.peek() != "[":
                walker.skip()
                continue
            for element in walker.items():
                if not isinstance(element, dict):
                    raise bad_line(walker.window.line, f"has {shown(element)} among its {aspect}.")
                add(element)
    walker.expect_end()
    return one_graph(network.parts(), reading)


class _Network:
    def __init__(self, walker: Walker, reading: Reading) -> None:
        self._json = walker
        self._reading = reading
        kept = "directed", reading.weight or "weight", reading.edge_attribute or "weight"
        self._kept = {name.casefold() for name in kept}
        self._node_values: dict[str, dict[str, Any]] = {}
        self._node_defaults: dict[str, Any] = {}
        self._nodes: dict[str, str] = {}  # the name of each id
        self._edges: list[tuple[str, str, str]] = []  # id, source and target
        self._values: dict[str, dict[str, Any]] = {}  # of the kept attributes, by edge
        self._attributes: dict[str, None] = {}
        self._aliases: dict[str, dict[str, str]] = {"nodes": {}, "edges": {}}
        self._defaults: dict[str, Any] = {}
        self._subnetworks: dict[str, dict[str, Any]] = {}
        self._subnetwork_names: dict[str, str] = {}
        self.adders = {
            "nodes": self._add_node,
            "edges": self._add_edge,
            "edgeAttributes": self._add_attribute,
            "attributeDeclarations": self._declare,
            "cySubNetworks": self._add_subnetwork,
            "subNetworks": self._add_subnetwork,
            "cyNetworkRelations": self._name_subnetwork,
            "networkRelations": self._name_subnetwork,
            "status": _check_status,
        }
        self._of_nodes = bool(reading.vertex_types or reading.two_mode)  # whether theirs are kept
        if self._of_nodes:
            self.adders["nodeAttributes"] = self._add_node_attribute

    def _id(self, element: dict[str, Any]) -> str:
        return self._json.label(element.get("@id", element.get("id")))

    def _own_values(self, element: dict[str, Any], kind: str) -> dict[str, Any]:
        aliases = self._aliases[kind]
        return {aliases.get(key, key): value for key, value in _object(element.get("v")).items()}

    def _add_node(self, node: dict[str, Any]) -> None:
        values = self._own_values(node, "nodes")
        name = node.get("n") or node.get("r") or values.get("name") or values.get("represents")
        self._nodes[self._id(node)] = str(name or "")
        if self._of_nodes:
            self._node_values.setdefault(self._id(node), {}).update(values)
        self._json.effort.found(vertices=1)

    def _add_edge(self, edge: dict[str, Any]) -> None:
        if "s" not in edge or "t" not in edge:
            raise bad_line(self._json.window.line, f"has an edge without s and t: {shown(edge)}.")
        id = self._id(edge) if "@id" in edge or "id" in edge else f"place {len(self._edges)}"
        self._edges.append((id, self._json.label(edge["s"]), self._json.label(edge["t"])))
        self._json.effort.found(edges=1)
        for name, value in self._own_values(edge, "edges").items():
            self._set(id, name, value)
        if "i" in edge and self._reading.edge_attribute:
            self._set(id, "interaction", edge["i"])

    def _owners(self, attribute: dict[str, Any]) -> Iterator[str]:
        owners = attribute.get("po")
        listed = owners if isinstance(owners, list) else [owners]
        return map(self._json.label, self._json.effort.each(listed))

    def _add_attribute(self, attribute: dict[str, Any]) -> None:
        for edge in self._owners(attribute):
            self._set(edge, str(attribute.get("n")), attribute.get("v"))

    def _add_node_attribute(self, attribute: dict[str, Any]) -> None:
        for node in self._owners(attribute):
            self._node_values.setdefault(node, {})[str(attribute.get("n"))] = attribute.get("v")

    def _set(self, edge: str, name: str, value: Any) -> None:
        if len(self._attributes) < _MOST_NAMES:
            self._attributes[name] = None
        if name.casefold() in self._kept:
            self._values.setdefault(edge, {})[name] = value

    def _declare(self, declarations: dict[str, Any]) -> None:
        for kind, aliases in self._aliases.items():
            for name, declaration in _object(declarations.get(kind)).items():
                self._json.effort.spend()
                aliases[str(_object(declaration).get("a", name))] = name
                if "v" not in _object(declaration):
                    continue
                if kind == "edges" and name.casefold() in self._kept:
                    self._defaults[name] = declaration["v"]
                elif kind == "nodes" and self._of_nodes and len(self._node_defaults) < _MOST_NAMES:
                    self._node_defaults[name] = declaration["v"]

    def _add_subnetwork(self, subnetwork: dict[str, Any]) -> None:
        members = self._subnetworks.setdefault(self._id(subnetwork), {})
        for kind in ("nodes", "edges"):
            if isinstance(ids := subnetwork.get(kind), list):  # or else "all"
                self._json.effort.spend(len(ids))
                members.setdefault(kind, set()).update(map(self._json.label, ids))

    def _name_subnetwork(self, relation: dict[str, Any]) -> None:
        self._subnetwork_names[str(relation.get("c"))] = str(relation.get("name", ""))

    def parts(self) -> Iterator[Part]:
        for id, members in (self._subnetworks or {"": {}}).items():
            yield Part(partial(self._parsed, members), self._subnetwork_names.get(id, ""))

    def _parsed(self, members: dict[str, set[str]]) -> Parsed:
        graph = ListedGraph("cx", Effort(self._reading.limits), self._reading)
        for id, name in self._nodes.items():
            if "nodes" not in members or id in members["nodes"]:
                graph.vertex(id, name, self._node_defaults | self._node_values.get(id, {}))
        for id, source, target in self._edges:
            if "edges" not in members or id in members["edges"]:
                values = self._defaults | self._values.get(id, {})
                way = _WAYS.get(str(values.pop("directed", "")).lower(), Way.UNSAID)
                graph.edge(source, target, values, way)
        parsed = graph.parsed()
        parsed.attributes = [*self._attributes]
        if self._attributes and WEIGHTS_IGNORED not in parsed.notes:
            parsed.notes.append(WEIGHTS_IGNORED)
        return parsed


def _object(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _check_status(status: dict[str, Any]) -> None:
    if status.get("success") in (False, "false"):
        raise bad_graph(
            f"The CX file says that its writer failed ({shown(status.get('error', ''))}), so it "
            "may be incomplete. Fetch or save it again."
        )
