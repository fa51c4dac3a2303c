"""What a class asks of the vertices that take its places, and the factors that it alone decides."""

import math
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.classes.coding import link_start, low_bits, row_start, turned
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import scratch
from subcensus.jobs.motifs.direct.degrees import MISSING, port_of, row_of, slot_of, slot_ports
from subcensus.jobs.motifs.direct.model import Model

_K = MAX_K_UNDIRECTED


class Demands(NamedTuple):
    """Of one class at a time, by place."""

    types: Ints
    links: Ints  # [place, other place]
    slots: Ints  # [place, other place, slot]: its first port, and the one after its last
    counts: Ints  # of its ends
    ends: Ints  # [place, end]: the port
    used: Array  # [place, port]: how many of its ends are there

    @classmethod
    def room(cls, model: Model, k: int) -> "Demands":
        slots = 1 + model.degrees.by_arc
        shapes = k, (k, k), (k, k, slots, 2), k, (k, slots * k)
        types, links, ranges, counts, ends = (np.zeros(shape, np.int64) for shape in shapes)
        used = np.zeros((k, len(model.degrees.ports.keys)), np.int8)
        return cls(types, links, ranges, counts, ends, used)


@kernel
def read_class(model: Model, code: int, demands: Demands) -> tuple[float, float]:
    """Fill in the demands. Gives the class's own factor, 0 if the graph lacks its ends, and strain.

    The terms that are left out involve three places or more, so the strain is that of the worst
    port times the ways to choose three in order.
    """
    k = len(demands.types)
    for place in range(k):
        for end in range(demands.counts[place]):
            demands.used[place, demands.ends[place, end]] = 0
        demands.counts[place] = 0
    _unpack(model, code, demands)
    factor = 1.0
    for later in range(k):
        for earlier in range(later):
            for slot in range(demands.slots.shape[2]):
                factor *= _add_slot(model, demands, later, earlier, slot)
    repeats = strain = 0.0
    for place in range(k):
        for end in range(demands.counts[place]):
            strain = max(strain, model.strains[demands.ends[place, end]])
            for other in range(end):
                ports = demands.ends[place, end], demands.ends[place, other]
                if ports[0] != ports[1]:
                    repeats += _repeat_chance(model, ports[0], ports[1])
    return factor * math.exp(-repeats) / _symmetries(demands), strain * k * (k - 1) * (k - 2)


@inline
def slot_between(demands: Demands, place: int, other: int, slot: int) -> tuple[int, int]:
    return demands.slots[place, other, slot, 0], demands.slots[place, other, slot, 1]


@inline
def _unpack(model: Model, code: int, demands: Demands) -> None:
    coding = model.degrees.coding
    for later in range(len(demands.types)):
        row = code >> row_start(coding, later)
        demands.types[later] = low_bits(row, coding.vertex_bits)
        for earlier in range(later):
            link = low_bits(row >> link_start(coding, earlier), coding.link_bits)
            demands.links[earlier, later] = link
            demands.links[later, earlier] = turned(coding, link)


@inline
def _add_slot(model: Model, demands: Demands, place: int, other: int, slot: int) -> float:
    """If the slot has an edge, give both places an end. The fewer are left, the likelier it is."""
    degrees, coding = model.degrees, model.degrees.coding
    own_type, other_type = demands.types[place], demands.types[other]
    first, end = slot_ports(degrees, own_type, other_type, slot)
    demands.slots[place, other, slot, 0], demands.slots[place, other, slot, 1] = first, end
    first, end = slot_ports(degrees, other_type, own_type, slot)
    demands.slots[other, place, slot, 0], demands.slots[other, place, slot, 1] = first, end
    link = demands.links[place, other]
    if degrees.by_arc:
        link &= (1 << coding.arc_bits) - 1 << slot * coding.arc_bits
    if link == 0:
        return 1.0
    port = port_of(degrees.ports.keys, coding, own_type, other_type, link)
    if port == MISSING:
        return 0.0
    _add_end(demands, other, degrees.ports.partners[port])
    left = degrees.ports.ends[port]
    for anywhere in range(len(demands.types)):
        left -= demands.used[anywhere, port]
    _add_end(demands, place, port)
    return degrees.ports.ends[port] / left if left > 0 else 0.0


@inline
def _add_end(demands: Demands, place: int, port: int) -> None:
    demands.ends[place, demands.counts[place]] = port
    demands.counts[place] += 1
    demands.used[place, port] += 1


@inline
def _repeat_chance(model: Model, port: int, other: int) -> float:
    """That a vertex's ends at two ports are paired with each other, or fill one slot twice.

    It does for two ports what the model's `discounts` do for one.
    """
    degrees, sample = model.degrees, model.sample
    partner, other_partner = degrees.ports.partners[port], degrees.ports.partners[other]
    first, end = slot_of(degrees, port)
    pairs = 0.0
    if first <= other < end:
        for place in range(sample.starts[partner], sample.starts[partner + 1]):
            row = row_of(degrees, degrees.rows.groups[sample.rows[place]], other_partner)
            if row != MISSING:
                pairs += sample.ends[place] * degrees.rows.degrees[row]
    return (pairs / degrees.ports.ends[other] + (other == partner)) / degrees.ports.ends[port]


@inline
def _symmetries(demands: Demands) -> int:
    """The product, over the places, of where each can go while those before it stay."""
    k, images, count = len(demands.types), scratch(_K), 1
    for place in range(k):
        orbit = 1
        for image in range(place + 1, k):
            images[place] = image
            orbit += _completes(demands, images, place)
        images[place] = place
        count *= orbit
    return count


@inline
def _completes(demands: Demands, images: Ints, last: int) -> bool:
    """Whether some symmetry has these images for the places up to `last`."""
    k, place = len(demands.types), last
    while True:
        if _agrees(demands, images, place):
            if place == k - 1:
                return True
            place += 1
            images[place] = last
            continue
        while place > last and images[place] == k - 1:
            place -= 1
        if place == last:
            return False
        images[place] += 1


@inline
def _agrees(demands: Demands, images: Ints, place: int) -> bool:
    image = images[place]
    agrees = demands.types[place] == demands.types[image]
    agrees &= demands.counts[place] == demands.counts[image]
    for earlier in range(place):
        agrees &= images[earlier] != image
        agrees &= demands.links[earlier, place] == demands.links[images[earlier], image]
    return agrees
