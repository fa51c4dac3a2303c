"""Vertices that stand for no vertex: NA, a dash, an error cell, -1, or the word unknown."""

import math
import re

import numpy as np

from subcensus.graph.labels import Labels
from subcensus.readers.parsed import Parsed
from subcensus.readers.tables.cells import MISSING_LABELS
from subcensus.readers.wording import counted, listed

# These are also words and names, so one is doubted only if no other vertex has more edges.
_VAGUE = frozenset(["na", "nil", "none", "null", "missing", "undefined", "unknown"])
PLACEHOLDERS = MISSING_LABELS | _VAGUE
_NUMERIC_CODES = (-1, -9, -99, -999, -9999)
_FEWEST_IDS = 3
_COUNTRY_CODE = re.compile("[A-Z]{2}")


def warn_of_missing(parsed: Parsed, suspects: dict[int, str]) -> None:
    """`suspects` has, by vertex, at least those labels that are PLACEHOLDERS in some case."""
    missing = _marks(parsed, suspects) | _vague_hubs(parsed, suspects) | _numbers(parsed)
    if not missing:
        return
    ends = np.isin(parsed.sources, [*missing]) | np.isin(parsed.targets, [*missing])
    if edges := int(ends.sum()):
        parsed.warnings.append(
            f"{counted(edges, 'edge ends', 'edges end')} in "
            f"{listed(dict.fromkeys(missing.values()))}, which looks like a missing value but was "
            "read as a vertex. Remove such edges, or rename the vertex if it is one."
        )


def _marks(parsed: Parsed, suspects: dict[int, str]) -> dict[int, str]:
    missing = {vertex: text for vertex, text in suspects.items() if text in MISSING_LABELS}
    if not missing:
        return {}
    others = [str(label) for label in parsed.labels if label not in MISSING_LABELS]
    # NA is Namibia among countries, and a dash is a word among other marks of punctuation.
    is_code = parsed.missing_is_quoted or all(map(_COUNTRY_CODE.fullmatch, others))
    has_marks = any(len(text) == 1 and text in ",;:!()" for text in others)
    return {
        vertex: text
        for vertex, text in missing.items()
        if not (text == "NA" and is_code) and not (len(text) == 1 and has_marks)
    }


def _vague_hubs(parsed: Parsed, suspects: dict[int, str]) -> dict[int, str]:
    vague = {
        vertex: text
        for vertex, text in suspects.items()
        if text.lower() in _VAGUE and text not in MISSING_LABELS and text != "Na"  # sodium
    }
    if not vague:
        return {}
    degrees = np.bincount(np.append(parsed.sources, parsed.targets), minlength=len(parsed.labels))
    return {vertex: text for vertex, text in vague.items() if degrees[vertex] == degrees.max() > 1}


def _numbers(parsed: Parsed) -> dict[int, str]:
    """NaN among a library's vertices, or a table's only negative id, such as the root's parent."""
    labels = parsed.labels
    if isinstance(labels, list):
        floats = (
            (vertex, label) for vertex, label in enumerate(labels) if isinstance(label, float)
        )
        return {vertex: str(label) for vertex, label in floats if not math.isfinite(label)}
    ids = labels.integers if isinstance(labels, Labels) and parsed.ends_in_columns else None
    if ids is None or len(ids) <= _FEWEST_IDS or ids.min() not in _NUMERIC_CODES:
        return {}
    first, *others = np.flatnonzero(ids < 0).tolist()
    return {} if others else {first: str(ids[first])}
