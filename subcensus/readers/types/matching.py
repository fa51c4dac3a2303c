"""Which vertex each label of a table of types means.

The table and the graph were read apart, so one may have 7 where the other has "7", "7.0" or "007".
The closest spelling wins.
"""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from itertools import repeat

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.lookalikes import folded
from subcensus.readers.types.values import type_text

UNKNOWN = -1
_WHOLE = re.compile(r"\+?(-?)0*([0-9]+)(?:[.,]0*)?")
_POWER = re.compile(r"([1-9])e\+([01][0-9])")  # R writes 100000 as 1e+05


class Matcher:
    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels = [*labels]
        self._exact = {label: place for place, label in enumerate(self.labels)}
        self._spelt: dict[Callable[[Hashable], str], dict[str, int]] = {}

    def places(self, keys: Sequence[Hashable], ignore_case: bool = False) -> Array:
        """The place of each key among the labels, or UNKNOWN."""
        try:
            places = np.fromiter(map(self._exact.get, keys, repeat(UNKNOWN)), np.int64, len(keys))
        except TypeError:  # some are lists, which are no labels
            places = np.full(len(keys), UNKNOWN)
        for spelling in (_as_text, _as_number, _as_folded)[: 2 + ignore_case]:
            rest = np.flatnonzero(places == UNKNOWN)
            if not len(rest):
                break
            known = self._by(spelling)
            found = np.array([known.get(spelling(keys[row]), UNKNOWN) for row in rest.tolist()])
            if spelling is _as_number:  # beside a row for 7, one for 007 means another vertex
                found[np.isin(found, places)] = UNKNOWN
            places[rest] = found
        return places

    def _by(self, spelling: Callable[[Hashable], str]) -> dict[str, int]:
        if spelling not in self._spelt:
            known = self._spelt[spelling] = {}
            for place, text in enumerate(map(spelling, self.labels)):
                known[text] = UNKNOWN if text in known else place  # it would fit two vertices
        return self._spelt[spelling]

    def has(self, label: object) -> bool:
        return isinstance(label, Hashable) and label in self._exact


def _as_text(label: Hashable) -> str:
    if type(label) is int:
        return str(label)
    if type(label) is str and label.isascii():
        return label.strip()
    return unicodedata.normalize("NFC", type_text(label)).strip("\u200b")


def _as_folded(label: Hashable) -> str:
    return folded(_as_text(label))


def _as_number(label: Hashable) -> str:
    text = _as_text(label)
    if match := _POWER.fullmatch(text):
        return match[1] + "0" * int(match[2])
    return match[1] + match[2] if (match := _WHOLE.fullmatch(text)) else text
