"""From the entries of a matrix to a graph, whatever held them.

An entry that is not zero joins its row to its column. Rows and columns are the same vertices where
their labels agree, or where a square matrix lacks labels. Else they are two kinds of vertex.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.readers.lookalikes import folded
from subcensus.readers.parsed import Parsed, Says, distinct_names
from subcensus.readers.reading import Reading
from subcensus.readers.sides import name_sides
from subcensus.readers.tables.cells import counts_up, entry_value, is_entry, is_number
from subcensus.readers.tables.names import plain
from subcensus.readers.wording import (
    NO_TYPES_YET,
    WEIGHTS_IGNORED,
    bad_line,
    counted,
    setting,
    shown,
)

MARGINS = frozenset(["total", "totals", "grandtotal", "sum", "sums", "all", "abundance"])
_FEWEST_TO_CUT = 6  # a smaller weighted graph may well be complete
_APART = f"set {setting('two_mode', True)}"
_ALIKE = f"set {setting('two_mode', False)}"

_IN_ORDER = (
    "The matrix's rows and columns have different labels, but were read as the same vertices, in "
    f"order. If that is right, {_ALIKE}; if they are two kinds, {_APART}."
)

_Labels = Sequence[Hashable]


class Entries(NamedTuple):
    """Those that are not zero."""

    rows: Array
    columns: Array
    values: Array
    shape: tuple[int, int]
    row_labels: _Labels | None = None
    column_labels: _Labels | None = None
    is_text: bool = False  # whether the labels were text, so that "7" stands for 7

    def transposed(self) -> "Entries":
        labels = self.column_labels, self.row_labels
        return Entries(
            self.columns, self.rows, self.values, self.shape[::-1], *labels, self.is_text
        )


def graph_of_entries(entries: Entries, reading: Reading, sure: bool = True) -> Parsed:
    """Unless the table is `sure` to be a matrix, two kinds of vertex get a warning."""
    reading.limits.check_edges(len(entries.rows))
    reading.limits.check_vertices(max(entries.shape), len(entries.rows))
    notes: list[str] = []
    entries, warnings = _without_infinite(entries)
    entries = _without_margin(_without_margin(entries, notes).transposed(), notes).transposed()
    if reading.two_mode:
        parsed = _two_kinds(entries)
    else:
        parsed, doubt = _by_labels(entries, reading.two_mode is False)
        if not doubt and parsed.two_mode and not sure:
            doubt = (
                "The table was read as a matrix that joins its rows to its columns. If that is "
                f"right, {_APART}; a table of vertices and their attributes is no graph."
            )
        parsed.warnings += [doubt] * bool(doubt and reading.two_mode is None)
    parsed.notes += notes + [WEIGHTS_IGNORED] * bool((entries.values != 1).any())
    parsed.notes += [NO_TYPES_YET] * parsed.two_mode  # it is taken back if they get some
    parsed.warnings += warnings
    if reading.needs_weights:
        parsed.weights = entries.values.astype(np.float64)
    if not (reading.weighs or parsed.two_mode) and _needs_a_threshold(entries):
        parsed.warnings.append(
            "The matrix has no zeros off its diagonal, so every pair of vertices is joined. Give "
            "the option min_weight the least entry that is an edge."
        )
    return parsed


def _without_infinite(entries: Entries) -> tuple[Entries, list[str]]:
    """In a matrix of distances, infinity stands for no edge."""
    kept = ~np.isinf(entries.values)
    if kept.all():
        return entries, []
    loops = (entries.rows == entries.columns) & (entries.shape[0] == entries.shape[1])
    pairs = int((~kept & ~loops).sum())
    warning = (
        f"{counted(pairs, 'infinite entry was', 'infinite entries were')} read as no edge. "
        "Write 0 for no edge, and a finite number for an edge."
    )
    rows, columns, values = (part[kept] for part in entries[:3])
    return entries._replace(rows=rows, columns=columns, values=values), [warning] * bool(pairs)


def _needs_a_threshold(entries: Entries) -> bool:
    """Whether every pair has a number and they differ, as correlations and distances do."""
    size = entries.shape[0]
    if size < _FEWEST_TO_CUT or len(entries.values) < size * (size - 1):
        return False
    values = entries.values[entries.rows != entries.columns]
    return len(values) == size * (size - 1) and bool(values.min() < values.max())


def nonzero_places(entries: list[str], line: int) -> list[int]:
    kinds = set(entries)
    if strange := sorted(text for text in kinds if not is_entry(text)):
        raise not_an_entry(strange[0], line)
    nonzero = {text for text in kinds if entry_value(text)}
    return [place for place, text in enumerate(entries) if text in nonzero]


def not_an_entry(text: str, line: int) -> InputError:
    return bad_line(line, f"has {shown(text)} where a matrix has a number. Correct or empty it.")


def matching_columns(labels: list[str], names: list[str]) -> list[int] | None:
    """The column of each row, or None if the rows' labels are not among the columns' names."""
    if labels == names[: len(labels)]:
        return [*range(len(labels))]
    for spelling in (str, folded):
        places = {spelling(name): place for place, name in enumerate(names)}
        found = [places.get(spelling(label), -1) for label in labels]
        if -1 not in found and len(set(found)) == len(found):
            return found
    # R makes the names of columns into identifiers: 1 becomes X1, and "a b" becomes a.b.
    mangled = len(labels) <= len(names) and all(
        plain(name) in (plain(label), "x" + plain(label)) and plain(name)
        for label, name in zip(labels, names, strict=False)
    )
    return [*range(len(labels))] if mangled else None


def _without_margin(entries: Entries, notes: list[str]) -> Entries:
    """Without the rows that are no vertices: a first or last one of totals, and empty spacers."""
    labels = entries.row_labels
    if labels is None or isinstance(labels, range) or len(labels) < 2:
        return entries
    kept = np.array([label != "" for label in labels])
    kept[entries.rows] = True
    for place in (0, len(labels) - 1):
        if plain(str(labels[place])) in MARGINS and _covers_the_rest(entries, place):
            kept[place] = False
            notes.append(f"The totals under the label {shown(labels[place])} were skipped.")
    if kept.all():
        return entries
    left = kept[entries.rows]
    return entries._replace(
        rows=(np.cumsum(kept) - 1)[entries.rows[left]],
        columns=entries.columns[left],
        values=entries.values[left],
        shape=(int(kept.sum()), entries.shape[1]),
        row_labels=[labels[place] for place in np.flatnonzero(kept).tolist()],
    )


def _covers_the_rest(entries: Entries, row: int) -> bool:
    """Whether the row has an entry in every column that has any, or in all but the corner."""
    own = entries.rows == row
    return 0 < len(np.unique(entries.columns[~own])) <= own.sum() + (entries.shape[1] > 3)


def _by_labels(entries: Entries, one_kind: bool) -> tuple[Parsed, str]:
    """The likelier graph, and the doubt about it if there is one."""
    height, width = entries.shape
    rows, columns = _own_labels(entries.row_labels), _own_labels(entries.column_labels)
    # Beside other numbers, or where the two sides differ in size, 0, 1, 2 … are labels too.
    beside_numbers = all(map(is_number, rows or columns or []))
    if (rows is None) != (columns is None) and (beside_numbers or height != width):
        rows, columns = _texts(entries.row_labels), _texts(entries.column_labels)
    if rows is None or columns is None:
        if height == width:
            labels = entries.column_labels if columns else entries.row_labels
            parsed = _one_kind(entries, labels or entries.column_labels or range(height))
            numbered = (rows or columns) and entries.row_labels and entries.column_labels
            return parsed, _IN_ORDER * bool(numbered and not _like_one_kind(entries))
        if one_kind:
            raise InputError(
                f"The matrix has {counted(height, 'row')} and {counted(width, 'column')}, but one "
                "kind of vertex needs a square one. Leave out the option two_mode.",
                field="two_mode",
            )
        stacked = " or hold several matrices" * (height % max(width, 1) == 0)
        return _two_kinds(entries), (
            f"The matrix is not square ({height:,} by {width:,}), so its rows and columns were "
            f"read as two kinds of vertex. If that is right, {_APART}; if not, it may be cut "
            f"off{stacked}."
        )
    if height == width and (places := matching_columns(rows, columns)) is not None:
        moved = entries._replace(columns=np.argsort(places)[entries.columns])
        return _one_kind(moved, entries.row_labels or []), ""
    if not {*map(folded, rows)}.isdisjoint(map(folded, columns)):
        return _with_shared_labels(entries, rows, columns, one_kind)
    return _with_other_labels(entries, rows, columns, one_kind)


def _is_symmetric(entries: Entries) -> bool:
    ends = entries.rows.astype(np.int64), entries.columns.astype(np.int64)
    arcs, mirrors = (np.sort(a * entries.shape[0] + b) for a, b in (ends, ends[::-1]))
    return np.array_equal(arcs, mirrors)


def _like_one_kind(entries: Entries) -> bool:
    """Whether a square matrix is symmetric, or has an empty diagonal that chance would not give."""
    hollow = not (entries.rows == entries.columns).any()
    return _is_symmetric(entries) or (hollow and len(entries.rows) > 3 * entries.shape[0])


def _texts(labels: _Labels | None) -> list[str] | None:
    return None if labels is None else [*map(str, labels)]


def _own_labels(labels: _Labels | None) -> list[str] | None:
    """The labels as text, unless they only count the rows or columns as pandas and R do."""
    if labels is None or isinstance(labels, range):
        return None
    texts = [*map(str, labels)]
    by_r = all(text == f"V{number}" for number, text in enumerate(texts, 1))
    return None if by_r or (texts[:1] == ["0"] and counts_up(texts)) else texts


def _with_other_labels(
    entries: Entries, rows: list[str], columns: list[str], one_kind: bool
) -> tuple[Parsed, str]:
    """No label is shared, though a square matrix may number or shorten those of its columns."""
    if len(rows) != len(columns):
        return _two_kinds(entries), ""
    hollow = len(rows) > 2 and not (entries.rows == entries.columns).any()
    if one_kind or (hollow and (counts_up(rows) or counts_up(columns))):
        labels = entries.column_labels if counts_up(rows) else entries.row_labels
        return _one_kind(entries, labels or []), _IN_ORDER
    symmetric = hollow and _is_symmetric(entries)
    return _two_kinds(entries), symmetric * (
        "The matrix is symmetric, but its rows and columns have different labels and were read as "
        f"two kinds of vertex. If that is right, {_APART}; if they are one kind, {_ALIKE}."
    )


def _with_shared_labels(
    entries: Entries, rows: list[str], columns: list[str], one_kind: bool
) -> tuple[Parsed, str]:
    """Some labels are shared, as in a cross table of arcs, a food web, or users by items."""
    numbers: dict[str, int] = {}
    places = [
        np.array([numbers.setdefault(text, len(numbers)) for text in side])
        for side in (rows, columns)
    ]
    joined = entries._replace(rows=places[0][entries.rows], columns=places[1][entries.columns])
    shared = len({*map(folded, rows)} & {*map(folded, columns)})
    fact = f"The matrix's rows and columns share {counted(shared, 'label')} but not all"
    numeric = all(map(is_number, numbers))
    hollow = not (joined.rows == joined.columns).any()
    most = 2 * shared >= min(entries.shape)
    if not one_kind and numeric and not (hollow and most):
        return _two_kinds(entries), (
            f"{fact}, and were read as two kinds of vertex. If that is right, "
            f"{_APART}; if equal labels are one vertex, {_ALIKE}."
        )
    labels = [*(entries.row_labels or []), *(entries.column_labels or [])]
    firsts = np.unique(np.concatenate(places), return_index=True)[1]
    parsed = _one_kind(joined, [labels[place] for place in firsts.tolist()])
    cut_off = rows == columns[: len(rows)]
    crossed = rows == sorted(rows) and columns == sorted(columns) and not (numeric or cut_off)
    if len(rows) == len(columns):  # labels that mostly agree in place are likelier misspelt
        crossed = crossed and 2 * sum(map(str.__eq__, rows, columns)) <= len(rows)
    return parsed, (not (crossed and hollow and most)) * (
        f"{fact}, and equal labels were read as one vertex. If that is right and "
        f"{'the file is not cut off' if cut_off else 'no label is misspelt'}, {_ALIKE}; "
        f"if rows and columns are two kinds, {_APART}."
    )


def _distinct(labels: _Labels, is_text: bool) -> tuple[_Labels, list[str]]:
    if isinstance(labels, range) or (not is_text and len({*labels} - {""}) == len(labels)):
        return labels, []
    return distinct_names(range(len(labels)), [*map(str, labels)])


def _one_kind(entries: Entries, labels: _Labels) -> Parsed:
    labels, notes = _distinct(labels, entries.is_text)
    return Parsed("matrix", entries.rows, entries.columns, labels, Says.MATRIX, notes=notes)


def _two_kinds(entries: Entries) -> Parsed:
    height, width = entries.shape
    left, notes = _distinct(entries.row_labels or range(height), entries.is_text)
    right, more = _distinct(entries.column_labels or range(width), entries.is_text)
    targets = entries.columns.astype(np.int64) + height
    parsed = Parsed("matrix", entries.rows, targets, [], notes=notes + more)
    parsed.declare(False, "the matrix joins two kinds of vertex")
    parsed.notes.append(
        f"{counted(height, 'row')} and {counted(width, 'column')} are two kinds of vertex."
    )
    if {*map(str, left)}.isdisjoint(map(str, right)):
        parsed.labels = _distinct([*left, *right], entries.is_text)[0]
    else:
        name_sides(parsed, left, right)
    parsed.keep_apart(height)
    return parsed
