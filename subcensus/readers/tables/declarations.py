"""What an edge list says about itself: a count line, or the comments of SNAP and KONECT."""

import re

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.labels import Labels
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Parsed, Says
from subcensus.readers.sides import part_sides
from subcensus.readers.tables.cells import is_count
from subcensus.readers.tables.fields import Row
from subcensus.readers.wording import CUT_OFF, bad_line, counted

_KONECT_KIND = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_DYNAMIC = re.compile(r"%\s*(sym|asym|bip)\s+dynamic\b")
_KONECT_SIZES = re.compile(r"%\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})")
_DIRECTION = re.compile(r"[#%]+\s*(un)?directed\b(?!\s*[:=?]\s*(?:no|false|0))", re.IGNORECASE)
_SNAP_SIZES = re.compile(r"#\s*Nodes:\s*[0-9]+\s+Edges:\s*([0-9]{1,18})\b")
# With fewer edges below it, a first line that nearly fits as a count line does so by chance.
_ENOUGH_TO_DOUBT = 10


def apply_comments(parsed: Parsed, comments: list[str], limits: Limits) -> None:
    for comment in comments:
        if parsed.says is Says.NOTHING and (match := _DIRECTION.match(comment)):
            parsed.says = Says.UNDIRECTED if match[1] else Says.DIRECTED_UNLESS_MIRRORED
            parsed.reason = f"a comment says {'un' if match[1] else ''}directed"
        if match := _SNAP_SIZES.match(comment):
            _check_count(parsed, int(match[1]))
    if not comments or not (kind := _KONECT_KIND.match(comments[0])):
        return
    parsed.declare(kind[1] == "asym", f"the KONECT header says {kind[1]}")
    sizes = _KONECT_SIZES.fullmatch(comments[1]) if len(comments) > 1 else None
    if sizes:
        _check_count(parsed, int(sizes[1]))
    if kind[1] == "bip":
        parsed.end_names = "left", "right"
        part_sides(parsed, always_named=True)
        parsed.reason = "the KONECT header says bip"
    elif sizes and int(sizes[2]) > len(parsed.labels) and (ids := _integers(parsed)) is not None:
        vertices = int(sizes[2])
        if len(ids) == 0 or 1 <= ids.min() <= ids.max() <= vertices:
            _renumber(parsed, ids, range(1, vertices + 1), limits)


def apply_types(parsed: Parsed, letters: Array) -> None:
    """Gephi's Type column, by its first letters. A blank is an arc only beside other arcs."""
    undirected = np.isin(letters, [*b"um"]) | (ord("d") not in letters)
    parsed.declare_each(undirected, "the Type column says so")


def is_dynamic(comments: list[str]) -> bool:
    return bool(comments and _KONECT_DYNAMIC.match(comments[0]))


def apply_removals(parsed: Parsed, times: Array) -> None:
    """In a dynamic KONECT file +1 adds an edge and -1 removes it. Keep those left at the end."""
    assert parsed.weights is not None
    ends = np.stack([parsed.sources, parsed.targets]).astype(np.uint64)
    if parsed.says is Says.UNDIRECTED:
        ends.sort(axis=0)
    pairs = ends[0] << 32 | ends[1]
    order = np.lexsort((times, pairs))
    last = order[np.append(pairs[order][1:] != pairs[order][:-1], True)[: len(order)]]
    kept = np.sort(last[~(parsed.weights[last] < 0)])
    parsed.notes.append(
        "The file adds and removes edges over time, and was read as it stands at the end, "
        f"without {counted(len(last) - len(kept), 'removed edge')}."
    )
    parsed.keep_edges(kept)


def apply_count_line(parsed: Parsed, first: Row, required: bool, limits: Limits) -> None:
    """Take the first row out of the edges if it is "vertices edges" or "rows columns edges".

    It is one if it gives the number of rows below it, and every id below it fits its vertices.
    """
    ids = _integers(parsed)
    cells = first.cells
    shaped = all(map(is_count, cells)) and len(cells) in (2, 3) and cells[0] == cells[-2]
    if shaped and required:
        limits.check_vertices(int(cells[0]))
    if not shaped or ids is None:
        if required:
            raise bad_line(first.line, "should hold two counts, and the lines below it integers.")
        return
    vertices, edges, found = int(cells[0]), int(cells[-1]), len(parsed.sources) - 1
    below = _ids_below_first_row(parsed, ids)
    low, high = (int(below.min()), int(below.max())) if found else (0, -1)
    base = int(high == vertices)
    fits = base <= low and high <= vertices
    if fits and edges == found and (found or required):
        # Only if the second number could be an id does the line make a believable edge.
        if not required and len(cells) == 2 and edges <= vertices:
            counts = low == 0 or len(below) == vertices
            parsed.warnings.append(
                f"Line {first.line} may be an edge, or the numbers of vertices and edges, and was "
                f"read as {'those' if counts else 'an edge'}. If it is an edge, set the option "
                "format to edges; if not, set the option format to orca."
            )
            if not counts:
                return
        parsed.format = "orca"
        parsed.notes.append(f"Line {first.line} was read as the numbers of vertices and edges.")
        parsed.keep_edges(slice(1, None))
        _renumber(parsed, ids, range(base, base + vertices), limits)
        return
    # More edges than vertices would be the highest id by far, and used this once.
    likely = fits and found >= _ENOUGH_TO_DOUBT and edges > vertices + 1
    possible = found > 2 and (low, high) == (0, vertices - 1) and edges >= high
    if required or likely or possible:
        problem = (
            f"declares {counted(vertices, 'vertex', 'vertices')} and {counted(edges, 'edge')}, "
            f"if it is a count line, but {found:,} edges follow, with ids from {low} to {high}. "
            f"{CUT_OFF} If the line is an edge, set the option format to edges."
        )
        if required or (likely and high >= vertices - 1):
            raise bad_line(first.line, problem)
        parsed.warnings.append(f"Line {first.line} was read as an edge. It {problem}")


def apply_mfinder(parsed: Parsed, rows: list[Row], tags: Array) -> None:
    """mfinder and FANMOD write an arc as "source target 1", with ids from 1 and nothing else.

    A list that always has the lower id first, or always last, shows that order means nothing.
    """
    ids = _integers(parsed)
    ones = all(row.cells[2:] == ["1"] for row in rows) and (tags == ord("1")).all()
    if ids is None or not ones or ids.min() < 1:
        return
    sources, targets = ids[parsed.sources], ids[parsed.targets]
    if (sources < targets).any() and (sources > targets).any():
        parsed.says = Says.ARCS_BY_CUSTOM
        parsed.reason = "every line is 'source target 1', which is how mfinder writes arcs"


def _ids_below_first_row(parsed: Parsed, ids: Array) -> Array:
    first = {int(parsed.sources[0]), int(parsed.targets[0])}
    later = (parsed.sources[1:], parsed.targets[1:])
    return np.delete(ids, [end for end in first if not any(end in ends for ends in later)])


def _integers(parsed: Parsed) -> Array | None:
    return parsed.labels.integers if isinstance(parsed.labels, Labels) else None


def _renumber(parsed: Parsed, ids: Array, labels: range, limits: Limits) -> None:
    limits.check_vertices(labels.stop - labels.start, len(parsed.sources))
    places = (ids - labels.start).astype(np.uint32)
    parsed.sources, parsed.targets = places[parsed.sources], places[parsed.targets]
    parsed.labels = labels


def _check_count(parsed: Parsed, declared: int) -> None:
    found = len(parsed.sources)
    # Some files count each edge both ways and list it once.
    if found < declared != 2 * found:
        parsed.warnings.append(
            f"A comment declares {counted(declared, 'edge')}, but the file has {found:,}. {CUT_OFF}"
        )
