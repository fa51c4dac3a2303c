"""The walk over the roots, from which every undirected class of five vertices follows.

A root is opened, which lists its links and its walks, and costs at most the graph's edges. Then
come many small steps, between any two of which it can pause:

    for each link between higher neighbours     `cliques`
    for each far vertex below the root          `pentagons`, `squares` and `poles`
    for each far vertex above it                `high_middles`

With at most h higher neighbours for any vertex, all roots take on the order of m·h² steps, apart
from the popcounts of `cliques`. No occurrence of five vertices is listed.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import keep_loops_scalar, unsigned, word
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.five.cliques import add_cliques
from subcensus.methods.formula.five.credits import EDGES, GRAPH, TOTALS, Credits
from subcensus.methods.formula.five.high_middles import Thirds, add_high_middles
from subcensus.methods.formula.five.links import Links, clear_links, links_from, list_links
from subcensus.methods.formula.five.lists import Lists, Root, request_lists, root_at
from subcensus.methods.formula.five.middles import Middles, Poles
from subcensus.methods.formula.five.pentagons import add_far_edges, close_pentagons, open_pentagons
from subcensus.methods.formula.five.poles import add_poles
from subcensus.methods.formula.five.rows import Rows, fill_rows, first_with_row
from subcensus.methods.formula.five.spokes import add_spokes
from subcensus.methods.formula.five.squares import add_squares
from subcensus.methods.formula.five.walks import ABOVE, BELOW, Walks, clear_walks, list_walks
from subcensus.methods.formula.sums import whole_numbers

# The state: the row of `blocks`, how many of its roots and of the next root's steps are done,
# and whether that root is open.
_TURN, _ROOTS, _STEP, _IS_OPEN = range(4)


class _Scratch(NamedTuple):
    links: Links
    rows: Rows
    walks: Walks
    longer: Ints
    middles: Middles
    thirds: Thirds


class Quintuples:
    """A worker's scratch space, and the walk that it is on."""

    width = TOTALS

    def __init__(self, lists: Lists, target: int = GRAPH) -> None:
        self._lists = lists
        self._credits = Credits.for_graph()
        self._state = np.zeros(_IS_OPEN + 1, np.int64)
        self._scratch = _Scratch(
            Links.of(lists),
            Rows.of(lists, target == EDGES),
            Walks.of(lists),
            np.zeros(0 if target == GRAPH else len(lists.uppers), np.int64),
            Middles.of(lists),
            Thirds.of(lists),
        )

    @contextmanager
    def crediting(self, credits: Credits) -> Iterator[None]:
        """Meanwhile its steps also credit these rows, which must be of its own target."""
        self._credits = credits
        try:
            yield
        finally:
            self._credits = Credits.for_graph()

    def restart(self) -> None:
        if self._state[_IS_OPEN]:  # a withdrawn task left a root's marks behind
            links, _, walks, *_ = self._scratch
            links.places[:] = walks.cells[:] = walks.latest[:] = 0
        self._state[:] = 0

    def resume(self, roots: int, step: int) -> None:
        """Go on inside the first block, from where `leave` said."""
        self._state[_ROOTS], self._state[_STEP] = roots, step

    def step(self, blocks: Ints, quota: int, totals: Array, leaving: bool = False) -> int:
        """Add about `quota` entries' worth to `totals`. Gives how many blocks are finished."""
        _count(self._lists, blocks, quota, leaving, self._scratch, self._state, self._credits)
        totals += whole_numbers(self._credits.totals)
        self._credits.totals[:] = 0
        return int(self._state[_TURN])

    def leave(self, blocks: Ints, quota: int, totals: Array) -> tuple[int, ...]:
        """Take a last step. Gives the blocks that are finished, and how far the next one is."""
        self.step(blocks, quota, totals, leaving=True)
        return tuple(self._state[:_IS_OPEN].tolist())


@kernel
def _count(
    lists: Lists,
    blocks: Ints,
    quota: int,
    leaving: bool,
    space: _Scratch,
    state: Ints,
    credits: Credits,
) -> None:
    keep_loops_scalar()
    for turn in range(state[_TURN], len(blocks)):
        for vertex in range(blocks[turn, 0] + state[_ROOTS], blocks[turn, 1]):
            root = root_at(lists, vertex)
            if root.degree < 2:
                continue
            state[_ROOTS] = vertex - blocks[turn, 0]
            if quota <= 0:
                return
            if not state[_IS_OPEN]:
                quota -= _open(lists, root, space, credits)
            quota, is_done = _take_steps(lists, root, quota, space, state, credits)
            state[_IS_OPEN] = not (is_done or leaving)
            if not state[_IS_OPEN]:
                _close(lists, root, is_done, space, credits)
            if not is_done:
                return
            state[_STEP] = 0
        state[_TURN], state[_ROOTS] = turn + 1, 0


@inline
def _open(lists: Lists, root: Root, space: _Scratch, credits: Credits) -> int:
    """It adds to no sum, so a root that was left can be opened again, by any worker."""
    work = list_links(lists, root, space.links) + list_walks(lists, root, space.walks, True)
    fill_rows(root, first_with_row(root), space.links, space.rows)
    open_pentagons(space.walks, space.longer, credits)
    return work


@inline
def _close(lists: Lists, root: Root, is_done: bool, space: _Scratch, credits: Credits) -> None:
    if is_done:
        add_spokes(lists, root, space.links, credits)
    close_pentagons(lists, root, is_done, space.links, space.walks, space.longer, credits)
    clear_walks(lists, root, space.walks)
    clear_links(lists, root, space.links)


@inline
def _take_steps(
    lists: Lists, root: Root, quota: int, space: _Scratch, state: Ints, credits: Credits
) -> tuple[int, bool]:
    """Until the quota is spent. Gives what is left of it, and whether the root is done."""
    links, rows, walks, longer, middles, thirds = space
    first_link, end_link = links_from(links, root.lower, root.degree)
    step, triangles = state[_STEP], end_link - first_link
    while step < triangles and quota > 0:
        quota -= add_cliques(lists, root, first_link + step, links, rows, credits)
        step += 1
    below = walks.far_counts[BELOW]
    while step < triangles + below and quota > 0:
        request_lists(lists, lists.uppers, walks.far[BELOW], step - triangles, below)
        far = word(walks.far[BELOW, unsigned(step - triangles)])
        high = add_far_edges(lists, far, walks, longer, credits)
        poles = Poles(far, walks.cells[unsigned(far)], high)
        if max(poles.low, poles.high) > 1:
            add_squares(lists, root, poles, links, walks, middles, credits)
            if poles.low + poles.high > 2:
                quota -= add_poles(lists, root, poles, links, rows, middles, credits)
        quota -= LIST_COST + word(lists.offsets[unsigned(far + 1)] - lists.uppers[unsigned(far)])
        step += 1
    end = triangles + below + walks.far_counts[ABOVE]
    while step < end and quota > 0:
        second = word(walks.far[ABOVE, unsigned(step - triangles - below)])
        quota -= add_high_middles(lists, root, second, links, walks, thirds, credits)
        step += 1
    state[_STEP] = step
    return quota, step == end
