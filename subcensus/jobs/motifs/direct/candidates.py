"""The vertices that can take each place of a class, and their weights.

A place that needs h ends at a port where its vertex has d weighs d(d - 1)...(d - h + 1) s^h: the
ways to choose the ends, times their scales, and a discount for each two of them.

Hubs weigh most, but are the likeliest to have an edge that the class forbids. A vertex's *damping*
is a guess at how much of its weight that takes away. It steers the draws, and adds no bias.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats, Ints
from subcensus.jit.compile import inline, kernel
from subcensus.jobs.motifs.direct.degrees import MISSING, row_of
from subcensus.jobs.motifs.direct.demands import Demands, slot_between
from subcensus.jobs.motifs.direct.model import Model, pull_of, rows_in

_MOST_TYPICAL = 4.0  # pull; with 1, the draws on as-caida spread several times as much


class Candidates(NamedTuple):
    """The groups that can take each place, rising."""

    counts: Ints  # by place
    groups: Ints  # [place, candidate], as are the next two
    weights: Floats  # of one vertex
    dampings: Floats
    typical: Floats  # by port: about the pull there of a vertex that takes a place

    @classmethod
    def room(cls, model: Model, k: int) -> "Candidates":
        shape = k, model.degrees.lists.longest()
        weights, dampings = np.empty((2, *shape))
        typical = np.zeros(len(model.degrees.ports.keys))
        return cls(np.empty(k, np.int64), np.empty(shape, np.int64), weights, dampings, typical)


@kernel
def list_candidates(model: Model, demands: Demands, candidates: Candidates) -> None:
    degrees, lists, typical = model.degrees, model.degrees.lists, candidates.typical
    _guess_pulls(model, demands, typical)
    for place in range(len(demands.types)):
        port, count = _rarest_port(model, demands, place), 0
        for listed in range(lists.starts[port], lists.starts[port + 1]):
            group = degrees.rows.groups[lists.rows[listed]]
            weight = _weight(model, demands, place, group)
            if weight > 0:
                candidates.groups[place, count], candidates.weights[place, count] = group, weight
                candidates.dampings[place, count] = _damping(model, demands, place, group, typical)
                count += 1
        candidates.counts[place] = count


@inline
def _rarest_port(model: Model, demands: Demands, place: int) -> int:
    starts, rarest = model.degrees.lists.starts, demands.ends[place, 0]
    for end in range(demands.counts[place]):
        port = demands.ends[place, end]
        if starts[port + 1] - starts[port] < starts[rarest + 1] - starts[rarest]:
            rarest = port
    return rarest


@inline
def _weight(model: Model, demands: Demands, place: int, group: int) -> float:
    weight = 1.0
    for end in range(demands.counts[place]):
        port, taken = demands.ends[place, end], 0
        for earlier in range(end):
            taken += demands.ends[place, earlier] == port
        row = row_of(model.degrees, group, port)
        if row == MISSING or model.degrees.rows.degrees[row] <= taken:
            return 0.0
        weight *= pull_of(model, row, taken) * model.discounts[row] ** taken
    return weight


@inline
def _damping(model: Model, demands: Demands, place: int, group: int, typical: Floats) -> float:
    """The product of 1 + odds over this place's slots, if typical vertices took the others."""
    ports, partners, damping = model.degrees.rows.ports, model.degrees.ports.partners, 1.0
    for slot in range(demands.slots.shape[2]):
        known, z = MISSING, 0.0
        for other in range(len(demands.types)):
            if other == place:
                continue
            if demands.types[other] != known:
                known, z = demands.types[other], 0.0
                first, end = rows_in(
                    model.degrees, group, slot_between(demands, place, other, slot)
                )
                for row in range(first, end):
                    port = ports[row]
                    z += pull_of(model, row, demands.used[place, port]) * typical[partners[port]]
            damping *= 1 + z
    return damping


@inline
def _guess_pulls(model: Model, demands: Demands, typical: Floats) -> None:
    """The mean over the places, each taken by the vertex at a random end of its rarest port.

    A hub counts for less than its pull, since it is damped itself.
    """
    degrees, sample, k = model.degrees, model.sample, len(demands.types)
    for place in range(k):
        for other in range(k):
            for slot in range(demands.slots.shape[2]):
                first, end = slot_between(demands, place, other, slot)
                for port in range(first, end):
                    typical[port] = 0.0
    for place in range(k):
        port, alike = _rarest_port(model, demands, place), 0
        for other in range(k):
            alike += demands.types[other] == demands.types[place]
        for listed in range(sample.starts[port], sample.starts[port + 1]):
            group = degrees.rows.groups[sample.rows[listed]]
            share = sample.ends[listed] / degrees.ports.ends[port] / alike
            for row in range(degrees.groups.starts[group], degrees.groups.starts[group + 1]):
                pull = pull_of(model, row, 0)
                typical[degrees.rows.ports[row]] += share * pull / (1 + pull / _MOST_TYPICAL)
