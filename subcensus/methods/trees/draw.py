"""Draws a batch of uniform maps of one shape, and reads the code that each one's vertices induce.

Every step is taken for the whole batch before the next, so that the cache misses of different draws
overlap. The vertex in slot s of draw i is `drawn[s * BATCH + i]`. The shape must have a map.

A choice that lands on a neighbour already taken is made again, which keeps it uniform among the
others. Where a few heavy neighbours make that slow, one scan of all neighbours chooses instead.
"""

from subcensus.arrays import Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import (
    float_scratch,
    multiply_high,
    prefetch,
    scratch,
    shift_right,
    trailing_zeros,
    unsigned,
    widen,
    wrapping_add,
    wrapping_multiply,
)
from subcensus.jit.random import GOLDEN, advance, mix
from subcensus.methods.trees.edge_set import MOST_PAIRS, EdgeSet, find_links
from subcensus.methods.trees.shapes import AVOID, BRANCH, GROUP, LEAF, MOST_HEADS, PARENT
from subcensus.methods.trees.weights import (
    CHANCE_BITS,
    CHANCE_MASK,
    HUB_DEGREE,
    Weights,
    branch_maps,
    degree_of,
)

BATCH = MOST_PAIRS
MISS = -1  # the code of a draw that repeats a vertex

_MOST_RETRIES = 12
_SUBSETS = 1 << MOST_HEADS
_PLACE_BITS = HUB_DEGREE.bit_length()
_UNIT = 2.0**-53


@inline
def draw_maps(
    csr: Csr,
    weights: Weights,
    steps: Ints,
    shape: int,
    size: int,
    seed: int,
    count: int,
    drawn: Ints,
) -> int:
    """Draw `count` maps, at most BATCH; give the number of choices that had to be made again."""
    random, entries, clashes = scratch(BATCH), scratch(BATCH), scratch(BATCH)
    vertices, redone = len(csr.offsets) - 1, 0
    state = fill_random(random, count, seed)
    for draw in range(count):
        entries[draw] = multiply_high(random[draw], vertices)
        prefetch(weights.roots, shape * vertices + entries[draw])
    for draw in range(count):
        entry = weights.roots[unsigned(shape * vertices + entries[draw])]
        drawn[draw] = resolve(entry, entries[draw], random[draw])

    for slot in range(1, size):
        parent, branch = steps[shape, slot, PARENT] * BATCH, steps[shape, slot, BRANCH]
        own, table = slot * BATCH, max(branch, 0) * len(csr.neighbours)
        state = fill_random(random, count, state)
        for draw in range(count):
            entries[draw] = _any_entry(csr, drawn[unsigned(parent + draw)], random[draw])
            prefetch(csr.neighbours, entries[draw])
            if branch != LEAF:
                prefetch(weights.heads, table + entries[draw])
        for draw in range(count):
            drawn[unsigned(own + draw)] = _vertex_at(
                csr, weights, branch, entries[draw], random[draw]
            )

        first = slot + 1 - (1 if branch == LEAF else steps[shape, slot, GROUP])
        for index in range(_find_clashes(drawn, steps, shape, first, slot, count, clashes)):
            state, work = _mend(
                csr, weights, steps, shape, first, slot, state, drawn, clashes[index]
            )
            redone += work
    return redone


@inline
def fill_random(random: Ints, count: int, state: int) -> int:
    for draw in range(count):
        random[draw] = mix(wrapping_add(state, wrapping_multiply(draw + 1, GOLDEN)))
    return wrapping_add(state, wrapping_multiply(count, GOLDEN))


@inline
def _any_entry(csr: Csr, vertex: int, random: int) -> int:
    return widen(csr.offsets[unsigned(vertex)]) + multiply_high(random, degree_of(csr, vertex))


@inline
def resolve(entry: int, own: int, random: int) -> int:
    """The high bits of `random` chose the alias entry, so the low ones are still fresh."""
    keep = (random & CHANCE_MASK) - (entry & CHANCE_MASK) >> 63  # all ones or none: no branch
    return own & keep | entry >> CHANCE_BITS & ~keep


@inline
def _vertex_at(csr: Csr, weights: Weights, branch: int, entry: int, random: int) -> int:
    own = widen(csr.neighbours[unsigned(entry)])
    if branch == LEAF:
        return own
    return resolve(weights.heads[unsigned(branch * len(csr.neighbours) + entry)], own, random)


@inline
def _find_clashes(
    drawn: Ints, steps: Ints, shape: int, first: int, last: int, count: int, clashes: Ints
) -> int:
    """List the draws in which a slot from `first` to `last` has a vertex that it must avoid."""
    if first > last or steps[shape, last, AVOID] == 0:
        return 0
    for draw in range(count):
        clashes[draw] = 0
    for slot in range(first, last + 1):
        avoid = steps[shape, slot, AVOID]
        while avoid:
            own, other = slot * BATCH, trailing_zeros(avoid) * BATCH
            avoid &= avoid - 1
            for draw in range(count):
                clashes[draw] |= drawn[unsigned(own + draw)] == drawn[unsigned(other + draw)]
    found = 0
    for draw in range(count):
        clash = clashes[draw]
        clashes[found] = draw
        found += clash
    return found


@inline
def _mend(
    csr: Csr,
    weights: Weights,
    steps: Ints,
    shape: int,
    first: int,
    last: int,
    state: int,
    drawn: Ints,
    draw: int,
) -> tuple[int, int]:
    """Choose those slots of one draw anew; give the generator's state and the choices made."""
    parent = drawn[steps[shape, last, PARENT] * BATCH + draw]
    degree, is_leaf = degree_of(csr, parent), steps[shape, last, BRANCH] == LEAF
    if degree > HUB_DEGREE and not is_leaf:
        return state, 0
    tries = 0
    while is_leaf or tries < min(degree >> 1, _MOST_RETRIES):
        tries += 1
        clash = False
        for slot in range(first, last + 1):
            state = advance(state)
            entry = _any_entry(csr, parent, mix(state))
            vertex = _vertex_at(csr, weights, steps[shape, slot, BRANCH], entry, mix(state))
            drawn[unsigned(slot * BATCH + draw)] = vertex
            avoid = steps[shape, slot, AVOID]
            while avoid:
                clash |= drawn[unsigned(trailing_zeros(avoid) * BATCH + draw)] == vertex
                avoid &= avoid - 1
        if not clash:
            return state, tries
    return _scan(csr, weights, steps, shape, first, last, state, drawn, draw), tries + degree


@inline
def _scan(
    csr: Csr,
    weights: Weights,
    steps: Ints,
    shape: int,
    first: int,
    last: int,
    state: int,
    drawn: Ints,
    draw: int,
) -> int:
    """Choose different heads by reservoir sampling, with a reservoir for each subset of them."""
    parent, back = drawn[steps[shape, last, PARENT] * BATCH + draw], -1
    if steps[shape, first, AVOID]:
        back = drawn[trailing_zeros(steps[shape, first, AVOID]) * BATCH + draw]
    heads, start = last + 1 - first, widen(csr.offsets[parent])
    everyone = (1 << heads) - 1
    mass, weight, picks = float_scratch(_SUBSETS), float_scratch(MOST_HEADS), scratch(_SUBSETS)
    for subset in range(_SUBSETS):
        mass[subset], picks[subset] = subset == 0, 0
    for place in range(degree_of(csr, parent)):
        vertex = widen(csr.neighbours[start + place])
        if vertex == back:
            continue
        for head in range(heads):
            branch = steps[shape, first + head, BRANCH]
            weight[head] = branch_maps(weights.sums, branch, parent, vertex)
        for subset in range(everyone, 0, -1):
            members = subset
            while members:
                head = trailing_zeros(members)
                members &= members - 1
                added = mass[subset ^ 1 << head] * weight[head]
                mass[subset] += added
                state = advance(state)
                if shift_right(mix(state), 11) * _UNIT * mass[subset] < added:
                    picks[subset] = picks[subset ^ 1 << head] | place << head * _PLACE_BITS
    for head in range(heads):
        place = picks[everyone] >> head * _PLACE_BITS & (1 << _PLACE_BITS) - 1
        drawn[(first + head) * BATCH + draw] = csr.neighbours[start + place]
    return state


@inline
def read_codes(
    edges: EdgeSet, steps: Ints, shape: int, size: int, drawn: Ints, links: Ints, codes: Ints
) -> int:
    """The code of each draw's vertices in slot order, or MISS; gives the number of look-ups."""
    count, known, shift, lookups = len(codes), 0, 0, 0
    for draw in range(count):
        codes[draw] = 0
    for later in range(1, size):
        for earlier in range(later):
            if edges.bits == 1 and steps[shape, later, PARENT] == earlier:
                known |= 1 << shift
            else:
                ones, others = drawn[earlier * BATCH :], drawn[later * BATCH :]
                lookups += find_links(edges, ones, others, links[:count])
                for draw in range(count):
                    codes[draw] |= links[draw] << shift | MISS * (ones[draw] == others[draw])
            shift += edges.bits
    for draw in range(count):
        codes[draw] |= known
    return lookups
