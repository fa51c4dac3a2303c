"""The cells of an answer, read from the pieces that the tasks sent.

A piece has packed `rows` for the turns from `first` on, and is of one of these kinds.

    exact      `draws` is None. Counts past 2^63 are in `wide`, as [row, column, count].
    smaller    Exact too, but with all the orbits up to its own `k`, which is below the answer's.
    drawn      `rows` are hits, in the columns of the classes of more than `counted` vertices.
    bare       `rows` are estimates without intervals, as the first release stored them.

Where the answer's pieces overlap, a later one overrules an earlier one.
"""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.jobs.orbits.catalog import orbits_up_to
from subcensus.jobs.orbits.ceilings import ceilings_of
from subcensus.jobs.orbits.estimates import Drawn, estimates_of, intervals_of
from subcensus.jobs.orbits.rooted_trees import Wanted, design_for
from subcensus.jobs.orbits.rows import row_count, row_starts, unpack_rows
from subcensus.records import Record

_NO_PIECE = -1
_DIGITS = 6  # of an estimate that is written out


class Plain(NamedTuple):
    """Python numbers by row and column; None where there is none."""

    counts: Array
    low: Array
    high: Array


class _Pieces:
    """Finds the rows of given turns."""

    def __init__(self, pieces: list[Record], turns: int) -> None:
        self.pieces = pieces
        owners = np.full(turns, _NO_PIECE, np.int32)
        for number, piece in enumerate(pieces):
            owners[piece["first"] : piece["first"] + row_count(piece["rows"])] = number
        self.owners = frozen(owners)  # by turn, the piece that speaks for it
        self._starts: dict[tuple[int, str], Array] = {}

    def of_turns(self, turns: Array) -> Iterator[tuple[int, Ints, Array]]:
        """Each piece that speaks for some turns, their places in `turns`, and its rows for them."""
        owners = self.owners[turns]
        order = np.argsort(owners, kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
            if len(places) and (number := int(owners[places[0]])) != _NO_PIECE:
                yield number, places, turns[places] - self.pieces[number]["first"]

    def unpack(self, number: int, rows: Array, columns: int, field: str = "rows") -> Array:
        piece = self.pieces[number]
        if (number, field) not in self._starts:
            self._starts[number, field] = row_starts(piece[field])
        cells = unpack_rows(piece[field], self._starts[number, field], rows, columns)
        if piece["wide"]:
            cells = cells.astype(object)
            place_of = {row: place for place, row in enumerate(rows.tolist())}
            for row, column, count in piece["wide"]:
                if row in place_of:
                    cells[place_of[row], column] = count
        return cells


class Cells:
    def __init__(
        self, wanted: Wanted, rows: int, pieces: list[Record], smaller: list[Record]
    ) -> None:
        self._wanted, self._width = wanted, len(wanted.columns)
        self._columns = np.array(wanted.columns)
        self._whole, self._smaller = _Pieces(pieces, rows), _Pieces(smaller, rows)

    def are_exact(self, turns: Array) -> Array:
        exact = [piece["draws"] is None for piece in self._whole.pieces]
        return np.array([*exact, False])[self._whole.owners[turns]]

    def are_known(self, turns: Array) -> Array:
        return self._whole.owners[turns] != _NO_PIECE

    def draws(self, turns: Array) -> Ints:
        """Behind each estimated row; 0 for the others."""
        draws = np.zeros(len(turns), np.int64)
        for number, places, rows in self._whole.of_turns(turns):
            piece = self._whole.pieces[number]
            draws[places] = piece["draws"] or 0
            if not piece.get("evenly", True):
                draws[places] = np.maximum(piece["trees"]["draws"][rows].sum(axis=1), 1)
        return draws

    def exact(self, turns: Array, kind: type) -> Array:
        """Rows that were all counted."""
        return self._with_counted(turns, np.zeros((len(turns), self._width), kind))

    def estimates(self, turns: Array) -> Floats:
        """NaN where there is none."""
        cells = np.full((len(turns), self._width), np.nan)
        for number, places, rows in self._whole.of_turns(turns):
            piece = self._whole.pieces[number]
            if piece["draws"] and "trees" not in piece:
                cells[places] = self._whole.unpack(number, rows, self._width)
        for wanted, places, drawn in self._drawn(turns):
            cells[places, -len(wanted.columns) :] = estimates_of(drawn, design_for(wanted))
        return self._with_counted(turns, cells)

    def intervals(
        self, turns: Array, estimates: Floats, confidence: float
    ) -> tuple[Floats, Floats]:
        """The upper end is infinite where there is none."""
        low, high = np.zeros(estimates.shape), np.full(estimates.shape, np.inf)
        for wanted, places, drawn in self._drawn(turns):
            columns = slice(-len(wanted.columns), None)
            low[places, columns], high[places, columns] = intervals_of(
                drawn, design_for(wanted), confidence
            )
        for places, known in self._known(turns):
            wanted = _beyond(self._wanted, known.shape[1])
            columns = slice(-len(wanted.columns), None)
            ceilings = ceilings_of(known.astype(float), wanted)
            high[places, columns] = np.minimum(high[places, columns], ceilings)
        # An estimate is not moved to its ceiling, since that would bias it.
        high = np.fmax(high, np.ceil(estimates))
        # An occurrence that was hit exists.
        low = np.where((low == 0) & (estimates >= 1), 1.0, low)
        return self._with_counted(turns, low), self._with_counted(turns, high)

    def plain(self, turns: Array, confidence: float) -> Plain:
        """What is certain is written in full, and an estimate to a few digits."""
        estimates = self.estimates(turns)
        low, high = self.intervals(turns, estimates, confidence)
        ends = _whole_numbers(low), _whole_numbers(high)
        counts = np.where(estimates, _rounded(estimates), 0).astype(object)
        counts[np.isnan(estimates)] = None
        counts[low == high] = ends[0][low == high]
        return Plain(*(self._with_counted(turns, cells) for cells in (counts, *ends)))

    def _with_counted(self, turns: Array, cells: Array) -> Array:
        """Write every count that an exact or a smaller piece has over these cells."""
        for places, known in self._known(turns):
            shown = self._columns[self._columns < known.shape[1]]
            cells[places, : len(shown)] = known[:, shown]
        for number, places, rows in self._whole.of_turns(turns):
            if self._whole.pieces[number]["draws"] is None:
                cells[places] = self._whole.unpack(number, rows, self._width)
        return cells

    def _known(self, turns: Array) -> Iterator[tuple[Ints, Array]]:
        """For each smaller size: places among the turns, and the exact counts there."""
        by_size: dict[int, list[tuple[Array, ...]]] = {}
        for number, places, rows in self._smaller.of_turns(turns):
            k = self._smaller.pieces[number]["k"]
            known = self._smaller.unpack(number, rows, self._orbits_up_to(k))
            by_size.setdefault(k, []).append((places, known))
        for parts in by_size.values():
            places, known = _joined(parts)
            yield places, known

    def _drawn(self, turns: Array) -> Iterator[tuple[Wanted, Ints, Drawn]]:
        """The columns that were drawn, places among the turns, and what was found there."""
        by_size: dict[int, list[tuple[Array, ...]]] = {}
        for number, places, rows in self._whole.of_turns(turns):
            if trees := (piece := self._whole.pieces[number]).get("trees"):
                width = len(_beyond(self._wanted, self._orbits_up_to(piece["counted"])).columns)
                hits = squares = self._whole.unpack(number, rows, width)
                if "squares" in piece:
                    squares = self._whole.unpack(number, rows, width, "squares")
                part = places, hits, squares, trees["draws"][rows], trees["rates"][rows]
                by_size.setdefault(piece["counted"], []).append(part)
        for counted, parts in by_size.items():
            places, *found = _joined(parts)
            wanted = _beyond(self._wanted, self._orbits_up_to(counted))
            yield wanted, places, Drawn(*(one.astype(float) for one in found))

    def _orbits_up_to(self, k: int) -> int:
        return k and len(orbits_up_to(k, self._wanted.directed, self._wanted.of))


@functools.lru_cache(maxsize=32)
def _beyond(wanted: Wanted, orbits: int) -> Wanted:
    """Only its last columns: those that are not among the first so many orbits."""
    return wanted._replace(columns=tuple(one for one in wanted.columns if one >= orbits))


def _joined(parts: list[tuple[Array, ...]]) -> list[Array]:
    """A page meets many pieces, and NumPy is quick only on whole pages."""
    return [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]


def _rounded(values: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        power = np.floor(np.log10(values)) + 1 - _DIGITS
        # Powers of ten are exact only above 1, so one of these two is always 1.
        up, down = 10 ** np.maximum(power, 0), 10 ** np.maximum(-power, 0)
        return np.rint(values * down / up) * up / down


def _whole_numbers(values: Floats) -> Array:
    fits = values < 2.0**63
    whole = np.where(fits, values, 0).astype(np.int64).astype(object)
    whole[~fits] = [int(value) if value < np.inf else None for value in values[~fits].tolist()]
    return whole
