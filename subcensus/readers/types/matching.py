"""Which vertex each label of a table of types means.

The table and the graph were read apart, so one may have 7 where the other has "7", "7.0" or "007".
The closest spelling wins, and a looser one reaches only the vertices that no closer one did.
"""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.lookalikes import folded
from subcensus.readers.types.values import type_text

UNKNOWN = -1
_WHOLE = re.compile(r"\+?(-?)0*([0-9]+)(?:[.,]0*)?")
_POWER = re.compile(r"([1-9])e\+([01][0-9])")  # R writes 100000 as 1e+05


def vertices_of(keys: Sequence[Hashable], labels: Sequence[Hashable], ignore_case: bool) -> Array:
    """The place of each key among the labels, or UNKNOWN."""
    places = _places(keys, labels)
    for spelling in (_as_text, _as_number):
        _match_rest(places, keys, labels, spelling, taken_too=spelling is _as_text)
    if ignore_case:
        _match_rest(places, keys, labels, lambda label: folded(_as_text(label)), taken_too=True)
    return places


def _places(keys: Sequence[Hashable], labels: Sequence[Hashable]) -> Array:
    known = {label: place for place, label in enumerate(labels)}
    return np.array([known.get(key, UNKNOWN) for key in keys], np.int64)


def _match_rest(
    places: Array,
    keys: Sequence[Hashable],
    labels: Sequence[Hashable],
    spelling: Callable[[Hashable], str],
    taken_too: bool,
) -> None:
    rest = np.flatnonzero(places == UNKNOWN)
    if not len(rest):
        return
    is_open = np.ones(len(labels), bool)
    is_open[places[places != UNKNOWN]] = taken_too
    known: dict[str, int] = {}
    for place, (label, free) in enumerate(zip(labels, is_open.tolist(), strict=True)):
        if free:
            text = spelling(label)
            known[text] = UNKNOWN if text in known else place  # it would fit two vertices
    if known:
        places[rest] = [known.get(spelling(keys[row]), UNKNOWN) for row in rest.tolist()]


def _as_text(label: Hashable) -> str:
    if type(label) is int:
        return str(label)
    text = type_text(label)
    return text if text.isascii() else unicodedata.normalize("NFC", text).strip("\u200b")


def _as_number(label: Hashable) -> str:
    text = _as_text(label)
    if match := _POWER.fullmatch(text):
        return match[1] + "0" * int(match[2])
    return match[1] + match[2] if (match := _WHOLE.fullmatch(text)) else text
