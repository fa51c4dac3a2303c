"""One named attribute of each edge, gathered from a format whose edges have attributes."""

import math
from array import array
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import weight_of

_MOST_NAMES = 50


class Attribute:
    """Finds an attribute by its name, in any case, and remembers which others there were."""

    def __init__(self, wanted: Sequence[str]) -> None:
        self.found = ""  # the name as the input spells it
        self.names: dict[str, None] = {}
        self._wanted = [name.casefold() for name in wanted]
        self._exact = wanted[0]
        self._spellings: list[Any] = []  # the keys that have been met for it

    def of(self, attributes: Mapping[Any, Any]) -> Any:
        """The attribute's value for one edge, or None."""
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


class Weights:
    """The attribute that the option `weight` names, or else the one that is usual in the format."""

    def __init__(self, reading: Reading, usual: Sequence[str] = ("weight",)) -> None:
        self._attribute = Attribute(usual if reading.weight is None else [reading.weight])
        self._values = array("d")
        self._count = 0

    def add(self, attributes: Mapping[Any, Any], edges: int = 1) -> None:
        """Take the attributes of the next edge, or of the next few, which share them."""
        if attributes and (value := self._attribute.of(attributes)) is not None:
            self._fill()
            self._values.extend([weight_of(value)] * edges)
        self._count += edges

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
