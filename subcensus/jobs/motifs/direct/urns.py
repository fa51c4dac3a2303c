"""Drawing a distinct vertex for each place of a class, by weight.

How far a hub should be damped depends on how many others are drawn with it. So there are three
*urns*, in which the weights are not damped, by the square root, and in full. Each draw is from one
of them, and is weighed by its chance in all three.

One hub may have nearly all the weight of several places, and can take only one. Were the places
filled in turn, the first would always get it, and the sum would miss the others. So such *heavy*
vertices are set apart, and all ways to give them places are summed exactly, set by set of places.
The places that they leave are filled with *light* vertices, each on its own.
"""

import math
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats, Ints
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import shift_right, trailing_zeros, unsigned
from subcensus.jit.random import advance, mix
from subcensus.jobs.motifs.direct.candidates import Candidates
from subcensus.jobs.motifs.direct.degrees import MISSING, place_of

_URNS = 3
_FRACTION_BITS = 53


class Urns(NamedTuple):
    """Each array starts with the urn."""

    weights: Floats  # [place, candidate]: of one vertex, damped
    light: Ints  # [place, candidate]: how many of the group's vertices are not heavy
    before: Floats  # [place, candidate]: the weight of the light vertices of earlier candidates
    heavy_counts: Ints  # at most k for each place
    heavy: Ints  # [vertex, place]: the candidate that it is there, or MISSING
    # [vertex, set of places]: the weight of all ways to fill these with this heavy vertex, later
    # ones and light ones. The row after the last vertex has only light ones.
    ways: Floats

    @classmethod
    def room(cls, candidates: Candidates) -> "Urns":
        k, longest = candidates.groups.shape
        shape = _URNS, k, longest + 1
        weights, before = np.empty((2, *shape))
        light, heavy = np.empty(shape, np.int64), np.empty((_URNS, k * k, k), np.int64)
        ways = np.empty((_URNS, k * k + 1, 1 << k))
        return cls(weights, light, before, np.empty(_URNS, np.int64), heavy, ways)


@kernel
def fill_urns(candidates: Candidates, sizes: Ints, urns: Urns) -> bool:
    """`sizes` are those of the groups. False if the places cannot all be filled."""
    k = len(candidates.counts)
    for urn in range(_URNS):
        for place in range(k):
            for one in range(candidates.counts[place]):
                damping = _damping_in(urn, candidates.dampings[place, one])
                urns.weights[urn, place, one] = candidates.weights[place, one] / damping
                urns.light[urn, place, one] = sizes[candidates.groups[place, one]]
        _set_heavy_apart(candidates, urns, urn)
        for place in range(k):
            total = urns.before[urn, place, 0] = 0.0
            for one in range(candidates.counts[place]):
                total += urns.light[urn, place, one] * urns.weights[urn, place, one]
                urns.before[urn, place, one + 1] = total
        _sum_ways(candidates, urns, urn)
        if urns.ways[urn, 0, (1 << k) - 1] == 0:
            return False
    return True


@inline
def _damping_in(urn: int, damping: float) -> float:
    return 1.0 if urn == 0 else math.sqrt(damping) if urn == 1 else damping


@inline
def _set_heavy_apart(candidates: Candidates, urns: Urns, urn: int) -> None:
    k, count = len(candidates.counts), 0
    for place in range(k):
        for _ in range(k):
            heaviest = _heaviest(candidates, urns, urn, place)
            if heaviest == MISSING:
                break
            group = candidates.groups[place, heaviest]
            for other in range(k):
                one = place_of(candidates.groups[other], 0, candidates.counts[other], group)
                urns.heavy[urn, count, other] = one
                if one != MISSING:
                    urns.light[urn, other, one] -= 1
            count += 1
    urns.heavy_counts[urn] = count


@inline
def _heaviest(candidates: Candidates, urns: Urns, urn: int, place: int) -> int:
    """The candidate whose light vertices weigh most, or MISSING if each has under 1/k² of all.

    Two of k places then seldom draw the same vertex.
    """
    heaviest, most, total = MISSING, 0.0, 0.0
    for one in range(candidates.counts[place]):
        weight, vertices = urns.weights[urn, place, one], urns.light[urn, place, one]
        total += vertices * weight
        if vertices and weight > most:
            heaviest, most = one, weight
    return heaviest if most * len(candidates.counts) ** 2 > total else MISSING


@inline
def _sum_ways(candidates: Candidates, urns: Urns, urn: int) -> None:
    k, ways, count = len(candidates.counts), urns.ways[urn], urns.heavy_counts[urn]
    ways[count, 0] = 1.0
    for places in range(1, 1 << k):
        place = trailing_zeros(places)
        light = urns.before[urn, place, candidates.counts[place]]
        ways[count, places] = light * ways[count, places & places - 1]
    for vertex in range(count - 1, -1, -1):
        for places in range(1 << k):
            ways[vertex, places] = ways[vertex + 1, places]
        for place in range(k):
            one = urns.heavy[urn, vertex, place]
            if one == MISSING:
                continue
            weight = urns.weights[urn, place, one]
            for places in range(1 << k):
                if places >> place & 1:
                    ways[vertex, places] += weight * ways[vertex + 1, places ^ 1 << place]


@inline
def draw_groups(
    candidates: Candidates, urns: Urns, state: int, chosen: Ints, groups: Ints
) -> tuple[int, float]:
    """Fill in each place's candidate and group. Gives the state, and weight over chance.

    The mean of that is the sum of the weights of all ways to fill the places.
    """
    k, state = len(candidates.counts), advance(state)
    urn = int(_fraction(state) * _URNS)
    state, for_light = _place_heavy(urns, urn, state, chosen)
    distinct = damping = 1.0
    for place in range(k):
        if for_light >> place & 1:
            state = advance(state)
            before, count = urns.before[urn, place], candidates.counts[place]
            one = chosen[place] = _at_weight(before, count, _fraction(state) * before[count])
            vertices = left = urns.light[urn, place, one]
            for earlier in range(place):
                left -= (groups[earlier] == candidates.groups[place, one]) & for_light >> earlier
            distinct *= left / vertices if left > 0 else 0.0
        groups[place] = candidates.groups[place, chosen[place]]
        damping *= candidates.dampings[place, chosen[place]]
    chance = 0.0
    for any_urn in range(_URNS):
        chance += 1 / (_URNS * _damping_in(any_urn, damping) * urns.ways[any_urn, 0, (1 << k) - 1])
    return state, distinct / chance


@inline
def _fraction(state: int) -> float:
    return shift_right(mix(state), 64 - _FRACTION_BITS) / 2.0**_FRACTION_BITS


@inline
def _place_heavy(urns: Urns, urn: int, state: int, chosen: Ints) -> tuple[int, int]:
    """Give each heavy vertex a place or none. Gives the state, and the set of places left."""
    k, ways = urns.weights.shape[1], urns.ways[urn]
    places = (1 << k) - 1
    for vertex in range(urns.heavy_counts[urn]):
        state, taken = advance(state), MISSING
        point = _fraction(state) * ways[vertex, places] - ways[vertex + 1, places]
        for place in range(k):
            if point < 0:
                break
            one = urns.heavy[urn, vertex, place]
            if places >> place & 1 and one != MISSING:
                rest = ways[vertex + 1, places ^ 1 << place]
                point -= urns.weights[urn, place, one] * rest
                taken = place if rest > 0 else taken
        if taken != MISSING:
            chosen[taken] = urns.heavy[urn, vertex, taken]
            places ^= 1 << taken
    return state, places


@inline
def _at_weight(before: Floats, count: int, point: float) -> int:
    first = 0
    while count > 1:
        half = count >> 1
        first += half * (before[unsigned(first + half)] <= point)
        count -= half
    return first
