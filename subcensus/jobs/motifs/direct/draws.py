"""A class's expected count, as a sum over the vertices that could take its places.

Vertices v1 to vk induce the class, in this order, with the chance

    the class's own factor × the weights of the places × the chance of no further edge among them

The weights are summed over all vertices in closed form. Only the last factor is sampled: each draw
fills the places with distinct vertices, by weight, and works it out for them.
"""

import math
from typing import NamedTuple

from subcensus.arrays import Floats, Ints
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import float_scratch, scratch
from subcensus.jobs.motifs.direct.candidates import Candidates
from subcensus.jobs.motifs.direct.degrees import MISSING, row_of
from subcensus.jobs.motifs.direct.demands import Demands, slot_between
from subcensus.jobs.motifs.direct.model import Model, odds, pull_of, rows_in
from subcensus.jobs.motifs.direct.urns import Urns, draw_groups

_K = MAX_K_UNDIRECTED
_SLOTS = 2 * _K * _K


class Drawable(NamedTuple):
    """One class, ready for its draws."""

    demands: Demands
    candidates: Candidates
    urns: Urns
    factor: float


@kernel
def draw(model: Model, one: Drawable, state: int, draws: int) -> tuple[int, float, float]:
    """The generator's next state, the sum of so many unbiased estimates, and of their squares."""
    chosen, groups, vacancies = scratch(_K), scratch(_K), float_scratch(_SLOTS)
    total = squares = 0.0
    for _ in range(draws):
        state, value = draw_groups(one.candidates, one.urns, state, chosen, groups)
        if value > 0:
            value *= one.factor * _all_vacant(model, one.demands, groups, vacancies)
            value *= math.exp(-_rivalry(model, one.demands, groups, vacancies))
        total += value
        squares += value * value
    return state, total, squares


@inline
def _all_vacant(model: Model, demands: Demands, groups: Ints, vacancies: Floats) -> float:
    """The product of each slot's chance to stay free of the other ends. `vacancies` keeps them."""
    product = 1.0
    for place in range(len(demands.types)):
        for other in range(place):
            used, other_used = demands.used[place], demands.used[other]
            for slot in range(demands.slots.shape[2]):
                ports = slot_between(demands, place, other, slot)
                vacancy = 1 / (
                    1 + odds(model, ports, groups[place], groups[other], used, other_used)
                )
                vacancies[_at(place, other, slot)] = vacancy
                vacancies[_at(other, place, slot ^ model.degrees.by_arc)] = vacancy
                product *= vacancy
    return product


@inline
def _at(place: int, other: int, slot: int) -> int:
    return (slot * _K + place) * _K + other


@inline
def _rivalry(model: Model, demands: Demands, groups: Ints, vacancies: Floats) -> float:
    """One end cannot fill two slots, so both are free less often than independent ones would be.

    This is the sum, over the ends and the pairs of slots, of the product of its chances in each.
    """
    degrees, k, total = model.degrees, len(demands.types), 0.0
    for place in range(k):
        for leader in range(k):
            if not _leads_its_type(demands, place, leader):
                continue
            for slot in range(demands.slots.shape[2]):
                first, end = rows_in(
                    degrees, groups[place], slot_between(demands, place, leader, slot)
                )
                for row in range(first, end):
                    port = degrees.rows.ports[row]
                    partner, chances, pairs = degrees.ports.partners[port], 0.0, 0.0
                    for other in range(leader, k):
                        facing = row_of(degrees, groups[other], partner)
                        if other != place and facing != MISSING:
                            chance = pull_of(model, facing, demands.used[other, partner])
                            chance *= model.scales[row] * vacancies[_at(place, other, slot)]
                            pairs += chance * chances
                            chances += chance
                    total += pairs * (degrees.rows.degrees[row] - demands.used[place, port])
    return total


@inline
def _leads_its_type(demands: Demands, place: int, other: int) -> bool:
    """Whether it is the first with its type, among all places but `place`."""
    leads = other != place
    for earlier in range(other):
        leads &= (earlier == place) | (demands.types[earlier] != demands.types[other])
    return leads
