"""A table's labels, with those made one that differ only in how they were saved.

Where every label is a whole number, `1.0` and `1e+05` are the integers that they spell. Accents
composed in two ways, and invisible blanks around a label, make no second vertex. All else stays
as it was written.
"""

import re
import unicodedata
from decimal import Decimal

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.labels import Labels
from subcensus.readers.numbering import TEXT_KEY, Numbering
from subcensus.readers.parsed import Parsed, Typing, packed_labels
from subcensus.readers.tables.cells import MISSING_LABELS
from subcensus.readers.wording import listed, shown

# An exponent needs its sign: without one, 2310009E13 is the name of a gene.
_DECIMAL = re.compile(r"-?(0|[1-9][0-9]{0,40})([.,][0-9]{1,40})?([eE][-+][0-9]{1,2})?")
_DIGITS = re.compile(r"[-+]?[0-9]+")
_ROUNDED = re.compile(r"[0-9][.,][0-9]{1,5}E\+[1-9][0-9]")  # how Excel shows a long id
_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}[.,]000")  # beside plain integers, not 1 but 1000
_WITH_POINT = re.compile(r"(-?[0-9]+)[.,]0+")
_INVISIBLE = "\xa0\u2007\u202f\u200b\u3000"
_MOST_STRAY_WORDS = 2
_FEWEST_NUMBERS = 3


def with_labels(
    format: str, sources: Array, targets: Array, numbering: Numbering, typing: Typing | None = None
) -> Parsed:
    keys = numbering.keys()
    is_text = keys >= TEXT_KEY
    if not is_text.any():
        return Parsed(format, sources, targets, Labels(keys), typing=typing)
    data, ends = numbering.text()
    parsed = Parsed(format, sources, targets, Labels(data, ends), typing=typing)
    first = str(parsed.labels[int(is_text.argmax())])
    if is_text.all() and data.max() < 128 and _as_integer(first) is None:
        return parsed

    texts = [*map(str, parsed.labels)]
    for place in np.flatnonzero(~is_text).tolist():
        texts[place] = str(keys[place])
    spelled = [text if text.isascii() else _trimmed(text) for text in texts]
    thousands = not is_text.all() and any(map(_THOUSANDS.fullmatch, spelled))
    if not thousands and all(_as_integer(text) is not None for text in spelled):
        if rounded := [text for text in spelled if _ROUNDED.fullmatch(text)]:
            parsed.warnings.append(
                f"Labels such as {shown(rounded[0])} look rounded by a spreadsheet, which merges "
                "different vertices. Export the ids as text."
            )
        spelled = [_as_integer(text) or text for text in spelled]
    else:
        _warn_of_mixed_kinds(parsed, spelled, is_text)
    _merge_equal(parsed, spelled)
    return parsed


def _trimmed(text: str) -> str:
    return text.strip(_INVISIBLE + " ") or text


def _as_integer(text: str) -> str | None:
    """The integer that the text spells; a run of digits such as 007 is left alone."""
    if _DIGITS.fullmatch(text):
        return text
    if not _DECIMAL.fullmatch(text):
        return None
    value = Decimal(text.replace(",", "."))
    return str(int(value)) if value == int(value) else None


def _warn_of_mixed_kinds(parsed: Parsed, texts: list[str], is_text: Array) -> None:
    if is_text.all():
        return
    words = [texts[place] for place in np.flatnonzero(is_text).tolist()]
    words = [word for word in words if word not in MISSING_LABELS]  # those have their own warning
    if 0 < len(words) <= _MOST_STRAY_WORDS and len(texts) - len(words) >= _FEWEST_NUMBERS:
        parsed.warnings.append(
            f"Every label is an integer but for {listed(words)}. If that is a title, a total or "
            "a missing value and no vertex, remove its line."
        )
    present = set(texts)
    for word in words:
        if (match := _WITH_POINT.fullmatch(word)) and match[1] in present:
            parsed.warnings.append(
                f"{shown(word)} and {shown(match[1])} were read as two vertices. "
                "If they are one, write them alike."
            )
            return


def _merge_equal(parsed: Parsed, texts: list[str]) -> None:
    kept = parsed.merge_vertices(unicodedata.normalize("NFC", text) for text in texts)
    parsed.labels = packed_labels([texts[place] for place in kept])
    if len(kept) < len(texts):
        parsed.notes.append("Labels that differ only as 1 and 1.0 do, or invisibly, were merged.")
