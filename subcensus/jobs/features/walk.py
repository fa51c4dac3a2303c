"""The censuses of many small members, by one ESU walk over their union.

The union is laid out member by member, so the codes that a step writes are too. A step thus serves
hundreds of members, and a member costs no more than its occurrences. One that would hold up the
walk is *deferred*, for a census of its own.
"""

import math
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.classes.coding import Coding
from subcensus.classes.typed_order import classes_of
from subcensus.engine.task import EVERYTHING
from subcensus.graph.graph import Graph
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import unsigned, word
from subcensus.jobs.features.rows import Rows
from subcensus.methods.esu.children import NODE_WORK
from subcensus.methods.esu.counter import Counter, levels
from subcensus.methods.typed_graph import kernel_view
from subcensus.stats.class_index import ABSENT, ClassIndex, padded

# In entries of a neighbour list. This takes about as long as planning a member's own census.
MOST_WORK = 1 << 21
_MOST_CODES = 1 << 22  # that are remembered from one task to the next
_MET, _WRITTEN = range(2)


class _Sums(NamedTuple):
    """Those of the member in work."""

    totals: Ints  # by class
    is_met: Array  # by class
    met: Ints  # the classes, in the order in which they were met
    state: Ints  # how many those are, and how many cells the step has written


class MemberWalk:
    """A worker's walk at one size. `graph` is the union as `Layout.whole` gives it."""

    def __init__(self, graph: Graph, k: int) -> None:
        self._graph, self._starts, self._k = graph, graph.all_members().starts, k
        self._coding = Coding.of(graph.type_names, graph.directed)
        self._counter = Counter(graph.csr, k, graph.directed, graph.type_names, by_root=True)
        self._windows = np.array([EVERYTHING] * levels(k))
        self._cursor = np.zeros(levels(k), np.int64)
        self._work = 0  # of the steps that began and ended in the member in work
        self._forget()

    def start(self, members: range) -> None:
        if len(self._raw) > _MOST_CODES:
            self._forget()
        self._first, self.member = members.start, members.start  # `member` is the one in work
        self.deferred: list[int] = []
        self.cells = 0
        self._parts: list[tuple[Array, ...]] = []
        self._heavy = [*self._surely_heavy(members), members.stop][::-1]
        self._begin_member()

    def step(self, end: int) -> None:
        """Some milliseconds' walk, up to the member `end` at most."""
        member, self._end = self.member, min(end, self._heavy[-1])
        if member == self._end:
            self._defer_member()
            return
        graph, roots = kernel_view(self._graph) or self._graph.csr, int(self._starts[self._end])
        self._counter.step(graph, 0, self._windows, self._cursor, roots, self._take)
        self._work = (self._work + self._counter.work) * (self.member == member)
        if self.member == self._end:
            self._begin_member()
        elif self._work > MOST_WORK:
            self._defer_member()

    def rows(self, end: int) -> Rows:
        """Of the members before `end`. One that was deferred has no counts."""
        lengths, places, counts = map(np.concatenate, zip(*self._parts, strict=True))
        lengths = lengths[: end - self._first]
        cells = slice(lengths.sum())
        return Rows.of(self._classes.codes, lengths, places[cells], counts[cells])

    def _forget(self) -> None:
        self._raw, self._classes = ClassIndex(), ClassIndex()
        self._class_of_raw = np.zeros(0, np.int64)
        none = np.zeros(0, np.int64)
        self._sums = _Sums(none, np.zeros(0, np.uint8), none, np.zeros(2, np.int64))

    def _begin_member(self) -> None:
        met = self._sums.met[: self._sums.state[_MET]]
        self._sums.totals[met] = self._sums.is_met[met] = self._sums.state[_MET] = self._work = 0
        self._cursor[:] = 0
        self._cursor[0] = self._starts[self.member]

    def _defer_member(self) -> None:
        if self._heavy[-1] == self.member:
            self._heavy.pop()
        self.deferred.append(self.member)
        self._parts.append((np.zeros(1, np.int64), *np.zeros((2, 0), np.int64)))
        self.member += 1
        self._begin_member()

    def _surely_heavy(self, members: range) -> list[int]:
        """The walk meets every star of k - 1 vertices, or one in k - 1 where they overlap most."""
        k, starts = self._k, self._starts[members.start : members.stop + 1]
        degrees = np.diff(self._graph.csr.offsets[starts[0] : starts[-1] + 1])
        stars = np.arange(degrees.max(initial=0) + 1.0)[:, None] - np.arange(k - 2)
        stars = np.maximum(stars, 0).prod(axis=1) / math.factorial(k - 2)
        work = np.minimum(stars * NODE_WORK / (k - 1), 2 * MOST_WORK)
        if work[-1] * np.diff(starts).max() <= MOST_WORK:
            return []
        sums = np.diff(np.append(0, work[degrees].cumsum())[starts - starts[0]])
        return (np.flatnonzero(sums > MOST_WORK) + members.start).tolist()

    def _take(self, codes: Ints, counts: Ints) -> None:
        """The cursor is past the members that are finished, unless the walk has reached its end."""
        ends = self._starts[self.member + 1 : self._end + 1]
        if self._counter.has_ended:
            self._counter.root_starts[ends[-1]] = len(codes)
        else:
            ends = ends[: ends.searchsorted(self._cursor[0], "right")]
        bounds, raw = self._counter.root_starts[ends], self._raw_places(codes)
        room = len(codes) + self._sums.state[_MET]
        lengths, places, totals = (np.empty(size, np.int64) for size in (len(ends), room, room))
        found = raw, frozen(counts), frozen(self._class_of_raw)
        _sum_by_member(*found, bounds, self._sums, lengths, places, totals)
        written = int(self._sums.state[_WRITTEN])
        self._parts.append((lengths, places[:written].copy(), totals[:written].copy()))
        self.member, self.cells = self.member + len(ends), self.cells + written

    def _raw_places(self, codes: Ints) -> Ints:
        """Each code in a kernel's vertex order is labelled once."""
        places, known = self._raw.find(codes), len(self._raw)
        if len(new := np.flatnonzero(places == ABSENT)):
            places[new] = self._raw.add(codes[new])
            classes = self._classes.add(classes_of(self._raw.codes[known:], self._k, self._coding))
            self._class_of_raw = padded(self._class_of_raw, len(self._raw))
            self._class_of_raw[known : len(self._raw)] = classes
            totals, is_met, met = (padded(one, len(self._classes)) for one in self._sums[:3])
            self._sums = _Sums(totals, is_met, met, self._sums.state)
        return places


@kernel
def _sum_by_member(
    raw: Ints,
    counts: Ints,
    class_of_raw: Ints,
    ends: Array,
    sums: _Sums,
    lengths: Ints,
    places: Ints,
    totals: Ints,
) -> None:
    """Write a row for each of the `ends`. The codes after the last stay in `sums`."""
    met, written, start = sums.state[_MET], word(0), word(0)
    for member in range(len(ends) + 1):
        end = word(ends[member]) if member < len(ends) else len(raw)
        for index in range(start, end):
            place = unsigned(class_of_raw[unsigned(raw[unsigned(index)])])
            sums.totals[place] += counts[unsigned(index)]
            if not sums.is_met[place]:
                sums.is_met[place], sums.met[met] = 1, place
                met += 1
        if member < len(ends):
            before = written
            for index in range(met):
                own = sums.met[index]
                if sums.totals[own]:
                    places[written], totals[written] = own, sums.totals[own]
                    written += 1
                sums.totals[own] = sums.is_met[own] = 0
            lengths[member], met, start = written - before, 0, end
    sums.state[_MET], sums.state[_WRITTEN] = met, written
