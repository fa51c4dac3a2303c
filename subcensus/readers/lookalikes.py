"""Labels that may not be what they seem: two spellings of one vertex, or a missing value.

Both are found by a hash that leaves out case and blanks. The few labels that it points to are then
compared in full, so a million labels cost a few milliseconds.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.labels import Labels
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import unsigned, widen, wrapping_multiply
from subcensus.readers.missing_ends import PLACEHOLDERS, warn_of_missing
from subcensus.readers.numbering import SALT
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import counted, setting, shown

_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_BLANKS = re.compile(r"[\0- ]++(?![0-9])|(?<![0-9\0- ])[\0- ]++")  # but not those in "1 23"
_SPACE, _CAPITAL_A, _CAPITAL_Z = b" AZ"
_LOWER_CASE = 0x20
# Below this many labels, comparing them all takes less time than loading the kernel.
_FEW_LABELS = 2000


def folded(label: str) -> str:
    """The label without its case and its blanks."""
    if label.isascii() and label.isalnum():
        return label.lower()
    spaced = " ".join(_INVISIBLE.sub("", label).split())
    return _BLANKS.sub("", unicodedata.normalize("NFKC", spaced).casefold())


def check_labels(parsed: Parsed, reading: Reading) -> None:
    """Merge the spellings of one label if `ignore_case` asks for it, and warn of the rest."""
    suspects = _suspects(parsed.labels)
    warn_of_missing(parsed, suspects)
    if reading.ignore_case is False or not (twins := _twins(parsed, suspects)):
        return
    first, second = (shown(suspects[vertex]) for vertex in twins[0][:2])
    several = counted(sum(map(len, twins)), "label")
    if not reading.ignore_case:
        parsed.warnings.append(
            f"{several} differ from another only in case or spacing, as {first} and {second} do, "
            f"and were read as different vertices. To merge them, set "
            f"{setting('ignore_case', True)}; if they differ, set {setting('ignore_case', False)}."
        )
        return
    keys = np.arange(len(parsed.labels))
    for group in twins:
        keys[group] = group[0]
    labels = [*parsed.labels]
    kept = [labels[vertex] for vertex in parsed.merge_vertices(keys.tolist())]
    parsed.labels = Labels.of_text([*map(str, kept)]) if isinstance(parsed.labels, Labels) else kept
    parsed.notes.append(
        f"{several} that differ only in case or spacing, as {first} and {second} do, "
        f"became {counted(len(twins), 'vertex', 'vertices')}."
    )


def _suspects(labels: Sequence[Hashable]) -> dict[int, str]:
    """By vertex, the labels that are text and may be a twin or a missing value."""
    if isinstance(labels, range) or (isinstance(labels, Labels) and labels.text is None):
        return {}
    if len(labels) < _FEW_LABELS:
        return {vertex: label for vertex, label in enumerate(labels) if isinstance(label, str)}
    text = labels.text if isinstance(labels, Labels) else None
    places = np.arange(len(labels))
    if text is None or text[0].max(initial=0) > 127:
        texts = {vertex: label for vertex, label in enumerate(labels) if isinstance(label, str)}
        places = np.fromiter(texts, np.int64, len(texts))
        hashes = _hashes(Labels.of_text([t if t.isascii() else folded(t) for t in texts.values()]))
    else:
        assert isinstance(labels, Labels)
        hashes = _hashes(labels)
    placeholders = np.unique(_hashes(Labels.of_text([*map(folded, PLACEHOLDERS)])))
    ordered = np.sort(np.append(hashes, placeholders))
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    return {vertex: str(labels[vertex]) for vertex in places[np.isin(hashes, repeated)].tolist()}


def _hashes(labels: Labels) -> Array:
    assert labels.text is not None
    data, ends = labels.text
    hashes = np.empty(len(labels), np.int64)
    _hash_folded(
        np.require(data, requirements="W"), np.require(ends, requirements="W"), SALT, hashes
    )
    return hashes


@kernel
def _hash_folded(data: Array, ends: Array, salt: int, hashes: Array) -> None:
    for label in range(len(hashes)):
        digest = widen(0)
        for at in range(ends[label], ends[label + 1]):
            byte = widen(data[unsigned(at)])
            if byte > _SPACE:
                capital = _CAPITAL_A <= byte <= _CAPITAL_Z
                digest = wrapping_multiply(digest ^ (byte | capital * _LOWER_CASE), salt)
        hashes[label] = digest


def _twins(parsed: Parsed, suspects: dict[int, str]) -> list[list[int]]:
    """The groups of vertices with one folded label. Different kinds of vertex are no twins."""
    is_target = np.zeros(len(parsed.labels), bool)
    if parsed.two_mode:
        is_target[parsed.targets] = True
    groups = defaultdict(list)
    for vertex, text in suspects.items():
        groups[folded(text), bool(is_target[vertex])].append(vertex)
    return [group for group in groups.values() if len(group) > 1]
