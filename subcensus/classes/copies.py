"""Counts the copies of a few classes, the *guests*, in any others, the *hosts*, by backtracking.

It needs no class between the two, so it serves where those are too many to list. A guest's vertices
are placed one by one, each next to one that is placed, and the leaves last. Twins, which can be
swapped without changing the guest, only take rising vertices of the host. The placements in the
host, over those of the guest in itself, are the copies. Types must agree.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.classes.coding import Coding, low_bits
from subcensus.classes.typed_order import Small, are_twins, unpack_typed
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import popcount, scratch, trailing_zeros

_K = MAX_K_UNDIRECTED
_PAIRS = _K * _K
_STEP_QUOTA = 300_000  # vertices tried, which is some milliseconds
# What is known of each place: its type, its degrees, the earlier places that it has an arc to and
# from, the place of its last twin, the twins still to come, and its link to each earlier place.
_TYPE, _OUT, _IN, _TO, _FROM, _TWIN, _TWINS_LEFT, _LINKS = range(8)


class Guests(NamedTuple):
    k: int
    coding: Coding
    places: Ints  # [guest, place, column]
    twin_orders: Ints  # by guest: in how many ways its twins can be swapped

    @classmethod
    def of(cls, codes: Ints, k: int, coding: Coding) -> "Guests":
        places = np.zeros((len(codes), k, _LINKS + k), np.int64)
        _plan_places(frozen(np.ascontiguousarray(codes, np.int64)), k, coding, places)
        return cls(k, coding, places, (places[:, :, _TWINS_LEFT] + 1).prod(axis=1))

    def step(self, hosts: Ints, guests: Ints, first: int, placements: Ints) -> int:
        """Count some pairs of a host's code and a guest's row, from `first`. Gives the next."""
        pairs = frozen(hosts), frozen(guests)
        return _count(*pairs, first, self.places, self.k, self.coding, placements)


@kernel
def _plan_places(codes: Ints, k: int, coding: Coding, places: Ints) -> None:
    guest, order = Small(scratch(_K), scratch(_K), scratch(_K), scratch(_PAIRS)), scratch(_K)
    for index in range(len(codes)):
        unpack_typed(codes[index], k, coding, guest)
        placed = 0
        for place in range(k):
            vertex = order[place] = _best_next(guest, k, placed)
            placed |= 1 << vertex
            row = places[index, place]
            row[_TYPE], row[_TWIN] = guest.types[vertex], -1
            row[_OUT], row[_IN] = popcount(guest.targets[vertex]), popcount(guest.sources[vertex])
            for earlier in range(place):
                other = order[earlier]
                row[_TO] |= (guest.targets[vertex] >> other & 1) << earlier
                row[_FROM] |= (guest.sources[vertex] >> other & 1) << earlier
                row[_LINKS + earlier] = guest.links[vertex * _K + other]
                if guest.types[other] == row[_TYPE] and are_twins(guest, k, vertex, other):
                    row[_TWIN] = earlier
                    places[index, earlier, _TWINS_LEFT] += 1


@inline
def _best_next(guest: Small, k: int, placed: int) -> int:
    """The vertex with the most links to the placed ones, and then with the most links."""
    best, best_score = 0, -1
    for vertex in range(k):
        around = guest.targets[vertex] | guest.sources[vertex]
        links, degree = popcount(around & placed), popcount(around)
        score = ((degree > 1) * _K + links) * _K + degree
        if not placed >> vertex & 1 and (links or not placed) and score > best_score:
            best, best_score = vertex, score
    return best


@kernel
def _count(
    hosts: Ints, guests: Ints, first: int, places: Ints, k: int, coding: Coding, placements: Ints
) -> int:
    host = Small(scratch(_K), scratch(_K), scratch(_K), scratch(_PAIRS))
    with_out, with_in, allowed = scratch(_K), scratch(_K), scratch(_K)
    pair, tried = first, 0
    while pair < len(hosts) and tried < _STEP_QUOTA:
        if pair == first or hosts[pair] != hosts[pair - 1]:
            unpack_typed(hosts[pair], k, coding, host)
            _by_least_degree(host.targets, k, with_out)
            _by_least_degree(host.sources, k, with_in)
        guest, found, work = places[guests[pair]], 0, 0
        if _allow(host, with_out, with_in, guest, coding, allowed):
            found, work = _search(host, guest, coding, allowed)
        placements[pair] = found
        pair, tried = pair + 1, tried + work + 2
    return pair


@inline
def _by_least_degree(neighbours: Ints, k: int, vertices: Ints) -> None:
    """By degree: the vertices that have it or more, as bits."""
    for degree in range(k):
        vertices[degree] = 0
        for vertex in range(k):
            vertices[degree] |= (popcount(neighbours[vertex]) >= degree) << vertex


@inline
def _allow(
    host: Small, with_out: Ints, with_in: Ints, guest: Ints, coding: Coding, allowed: Ints
) -> bool:
    """By place: the vertices that have its type and enough edges. False if a place has none."""
    everyone = 0
    for place in range(len(guest)):
        fitting = with_out[guest[place, _OUT]] & with_in[guest[place, _IN]]
        if coding.vertex_bits:
            for vertex in range(len(guest)):
                fitting &= ~((host.types[vertex] != guest[place, _TYPE]) << vertex)
        if not fitting:
            return False
        allowed[place], everyone = fitting, everyone | fitting
    return popcount(everyone) == len(guest)


@inline
def _search(host: Small, guest: Ints, coding: Coding, allowed: Ints) -> tuple[int, int]:
    """The placements, and the vertices that were tried."""
    order, untried = scratch(_K), scratch(_K)
    place = used = found = tried = 0
    untried[0] = allowed[0]
    while place >= 0:
        if popcount(untried[place]) <= guest[place, _TWINS_LEFT]:
            place -= 1
            used ^= 1 << order[max(place, 0)]
            continue
        vertex = order[place] = trailing_zeros(untried[place])
        untried[place] &= untried[place] - 1
        free = allowed[place + 1] & ~(used | 1 << vertex)
        fitting = _candidates(host, guest[place + 1], coding, order, place + 1, free)
        tried += 1
        if place + 2 == len(guest):
            found += fitting != 0
        elif fitting:
            place, used = place + 1, used | 1 << vertex
            untried[place] = fitting
    return found, tried


@inline
def _candidates(host: Small, row: Ints, coding: Coding, order: Ints, place: int, free: int) -> int:
    """Those of the free vertices that have this place's arcs to the earlier places."""
    if row[_TWIN] >= 0:
        free &= -1 << order[row[_TWIN]]
    linked = row[_TO] | row[_FROM]
    while linked:
        earlier = trailing_zeros(linked)
        linked &= linked - 1
        other = order[earlier]
        free &= host.sources[other] | (row[_TO] >> earlier & 1) - 1
        free &= host.targets[other] | (row[_FROM] >> earlier & 1) - 1
        others = free if coding.arc_bits > 1 else 0
        while others:
            vertex = trailing_zeros(others)
            others &= others - 1
            agrees = _has_types(host.links[vertex * _K + other], row[_LINKS + earlier], coding)
            free ^= (not agrees) << vertex
    return free


@inline
def _has_types(link: int, needed: int, coding: Coding) -> bool:
    """Whether the link has each arc of the needed one, with its type."""
    one, other = low_bits(needed, coding.arc_bits), needed >> coding.arc_bits
    has_one = one == 0 or one == low_bits(link, coding.arc_bits)
    return has_one and (other == 0 or other == link >> coding.arc_bits)
