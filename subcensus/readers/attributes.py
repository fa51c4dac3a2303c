"""The attributes that give weights and types, gathered from a format that names its attributes."""

import math
import re
from array import array
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from subcensus.readers.parsed import Parsed, Typing
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import weight_of
from subcensus.readers.types.values import TypeCollector, column_of

_MOST_NAMES = 50
SIDE = "bipartite"  # the attribute in which NetworkX keeps a vertex's side
# A key and a plain value of a dictionary as Python prints it, or as np.float64(0.5).
_PRINTED = re.compile(
    r"""(?:['"]([^'"]{1,200})['"]|\b(\w++)):\s*+(?:[\w.]++\()?"""
    r"""(?:'([^']*+)'|"([^"]*+)"|None\b|([^\s,(){}]*+))"""
)


def printed_attributes(text: str) -> dict[str, str]:
    return {quoted or bare: "".join(value) for quoted, bare, *value in _PRINTED.findall(text)}


class Attribute:
    """Finds an attribute by its name, in any case, and remembers which others there were."""

    def __init__(self, wanted: Sequence[str]) -> None:
        self.found = ""  # the name as the input spells it
        self.names: dict[str, None] = {}
        self._wanted = [name.casefold() for name in wanted]
        self._exact = wanted[0]
        self._spellings: list[Any] = []  # the keys that have been met for it

    def of(self, attributes: Mapping[Any, Any]) -> Any:
        """The attribute's value for one edge or vertex, or None."""
        for key in self._spellings:
            if key in attributes:
                return attributes[key]
        if attributes.keys() <= self.names.keys():
            return None
        for key in attributes:
            if len(self.names) < _MOST_NAMES:
                self.names[str(key)] = None
        keys = {str(key).casefold(): key for key in attributes}
        for name in self._wanted:
            if name in keys:
                # Of two keys that differ in case, the one that was asked for exactly wins.
                key = self._exact if self._exact in attributes else keys[name]
                self.found, self._wanted = self.found or str(key), [name]
                self._spellings.append(key)
                return attributes[key]
        return None


class EdgeValues:
    """The edges' weights, in the attribute that is asked for or `usual`, and their types."""

    def __init__(self, reading: Reading, usual: Sequence[str] = ("weight",)) -> None:
        self._attribute = Attribute(usual if reading.weight is None else [reading.weight])
        self._values = array("d")
        self._count = 0
        self._typed_by = Attribute([reading.edge_attribute]) if reading.edge_attribute else None
        self._types = TypeCollector()

    def add(self, attributes: Mapping[Any, Any], edges: int = 1) -> None:
        """Take the attributes of the next edge, or of the next few, which share them."""
        if attributes and (value := self._attribute.of(attributes)) is not None:
            self._fill()
            self._values.extend([weight_of(value)] * edges)
        self._count += edges
        if self._typed_by:
            self._types.add(self._typed_by.of(attributes), edges)

    def _fill(self) -> None:
        """Give NaN to the edges that had no weight. A graph without any pays nothing for them."""
        if missing := self._count - len(self._values):
            self._values.extend(array("d", [math.nan]) * missing)

    @property
    def has_attributes(self) -> bool:
        return bool(self._attribute.names)

    def give_to(self, parsed: Parsed) -> None:
        parsed.attributes = [*self._attribute.names]
        if self._attribute.found:
            self._fill()
            parsed.weights = np.frombuffer(self._values, np.float64)
            parsed.weight_name = self._attribute.found
        if self._typed_by and self._typed_by.found:
            parsed.edge_types = self._types.column()
        elif self._typed_by:
            parsed.attributes = [*self._typed_by.names]


class VertexValues:
    """The attribute that `vertex_types` names, or else one that may tell the two modes apart."""

    def __init__(self, reading: Reading, sides: Sequence[str] = (SIDE,)) -> None:
        self.wanted = bool(reading.vertex_types or reading.two_mode)
        self._attribute = Attribute([reading.vertex_types] if reading.vertex_types else sides)
        self._values: dict[int, Any] = {}

    def add(self, vertex: int, attributes: Mapping[Any, Any]) -> None:
        """A later value replaces an earlier one."""
        if self.wanted and (value := self._attribute.of(attributes)) is not None:
            self._values[vertex] = value

    def give_to(self, parsed: Parsed) -> None:
        parsed.vertex_attributes = [*self._attribute.names]
        if self._attribute.found:
            vertices = np.fromiter(self._values, np.int64, len(self._values))
            parsed.typing = Typing(vertices, column_of(self._values.values()))
