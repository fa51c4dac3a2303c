"""The chance of an edge between two vertices, fitted so that it gives each vertex its degrees.

Bender and Canfield join two ends with the chance 1/M, where M is the number of ends at the port,
and correct for repeated edges to first order. Hubs repeat edges too often for that. Here each row
has a *scale* s, which would be 1/sqrt(M) without hubs, and its *pull* is s times the ends that it
has left. Two vertices of degrees d and d' have an edge with the chance

    d s d' s' / (1 + z),    z = (d - 1) s (d' - 1) s'

The *odds* z are those of a second edge in the same slot, and are summed over the slot's ports. The
scales are found by iteration: a vertex's chances of an edge must add up to its degree.

They thus allow for clashes between one end and all others of its vertex. Two ends of a class would
have their clash allowed for twice, and the row's *discount* takes one back.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.classes.coding import Coding
from subcensus.engine.routines import Steps
from subcensus.graph.csr import first_above
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned
from subcensus.jobs.motifs.direct.degrees import (
    MISSING,
    Degrees,
    Groups,
    PortLists,
    Ports,
    Rows,
    port_lists,
    row_of,
    slot_of,
)
from subcensus.records import Record

# A row is paired with a sample of its partner's rows. Many rows mean a large graph, whose odds are
# small and need few points.
_PAIRS_PER_PASS = 1 << 20
_FEWEST_SAMPLED, _MOST_SAMPLED = 8, 256
_PAIRS_PER_STEP = 1 << 17
_STRIDE = 2 / 3  # of the way that a scale is off; both ends of an edge move, so 1 would swing
_SETTLED = 3e-4  # the change in a pass; a class of e edges is then off by about e times this
_MOST_PASSES = 60  # the scale of a vertex that is linked to all others never settles
_LEAST_OF_OTHERS = 1e-6  # of a port's ends; the sample's error could leave a hub less than none


class Model(NamedTuple):
    degrees: Degrees
    sample: PortLists  # a few rows of each port, evenly spaced among its ends
    scales: Floats  # by row
    discounts: Floats  # by row: the chance that two of its ends make no loop or repeated edge
    strains: Floats  # by port: it grows with the terms that the approximation leaves out

    def to_record(self) -> Record:
        return self._asdict()

    @classmethod
    def from_record(cls, record: Record) -> "Model":
        coding, by_arc, ports, groups, rows, lists = record["degrees"]
        parts = Ports(*ports), Groups(*groups), Rows(*rows), PortLists(*lists)
        degrees = Degrees(Coding(*coding), by_arc, *parts)
        fields: Record = record | {"degrees": degrees, "sample": PortLists(*record["sample"])}
        return cls(**fields)


def fitted(degrees: Degrees) -> Steps[Model]:
    ports, rows = degrees.ports, degrees.rows
    count = len(rows.ports)
    sampled = min(max(_PAIRS_PER_PASS // max(count, 1), _FEWEST_SAMPLED), _MOST_SAMPLED)
    scales = 1 / np.sqrt(ports.ends[rows.ports])
    model = Model(degrees, _sample(degrees, sampled), *[frozen(scales)] * 3)
    ends = degrees.groups.sizes[rows.groups] * rows.degrees
    used, step = np.zeros((2, len(ports.keys)), np.int8), _PAIRS_PER_STEP // sampled
    chances, repeats, mean_odds = sums = np.empty((3, count))
    moving = np.arange(count)
    for _ in range(_MOST_PASSES):
        totals = np.bincount(rows.ports, ends * model.scales).astype(np.float64)
        for first in range(0, len(moving), step):
            _sum_chances(model, totals, used, moving[first : first + step], sums)
            yield
        scales = model.scales.copy()
        scales[moving] /= chances[moving] ** _STRIDE
        model = model._replace(scales=frozen(scales))
        unsettled = rows.ports[np.abs(chances - 1) > _SETTLED]
        moving = np.flatnonzero(np.isin(rows.ports, [unsettled, ports.partners[unsettled]]))
        if not len(moving):
            break
    strains = _strains(degrees, mean_odds)
    return model._replace(discounts=frozen(np.exp(-repeats)), strains=frozen(strains))


def _strains(degrees: Degrees, mean_odds: Floats) -> Floats:
    """With q the chance that two random ends belong to a vertex: sum(q × its odds) + sum(q)².

    The first term is large where hubs repeat edges or the graph is dense, the second where ends
    are few or one hub has many of them.
    """
    rows, sizes = degrees.rows, degrees.groups.sizes
    shared = sizes[rows.groups] * (rows.degrees / degrees.ports.ends[rows.ports]) ** 2
    strains = np.bincount(rows.ports, shared * mean_odds) + np.bincount(rows.ports, shared) ** 2
    return strains.astype(np.float64)


def _sample(degrees: Degrees, size: int) -> PortLists:
    """A port with more rows than `size` is cut into so many equal shares of its ends."""
    starts, rows, ends = degrees.lists
    ports = degrees.rows.ports[rows]
    share = degrees.ports.ends[ports] / size
    before = np.cumsum(ends) - ends
    before -= before[starts[ports]]
    middles = np.floor((before + ends) / share + 0.5) - np.floor(before / share + 0.5)
    ends = np.where(np.diff(starts)[ports] <= size, ends, middles * share)
    return port_lists(ports[ends > 0], rows[ends > 0], ends[ends > 0], len(starts) - 1)


@kernel
def _sum_chances(model: Model, totals: Floats, used: Array, moving: Ints, sums: Floats) -> None:
    """By row: the chance that an end has an edge, which should be 1, and that two have the same.

    The third sum is the odds against the vertex at a random end of the partner port.
    """
    degrees, sample, scales = model.degrees, model.sample, model.scales
    rows = degrees.rows
    for row in moving:
        group, port = rows.groups[row], rows.ports[row]
        partner, slot = degrees.ports.partners[port], slot_of(degrees, port)
        used[0, port] = used[1, partner] = 1
        offered = vacant = once = twice = 0.0
        for place in range(sample.starts[partner], sample.starts[partner + 1]):
            other = sample.rows[place]
            weight = sample.ends[place] * scales[other]
            vacancy = 1 / (1 + odds(model, slot, group, rows.groups[other], used[0], used[1]))
            offered += weight
            vacant += sample.ends[place] * vacancy
            once += weight * vacancy
            twice += weight * pull_of(model, other, 1) * vacancy**2
        once, twice = once * totals[partner] / offered, twice * totals[partner] / offered
        own = row_of(degrees, group, partner)
        if own != MISSING:
            vacancy = 1 / (1 + odds(model, slot, group, group, used[0], used[1]))
            loop = pull_of(model, own, 0) * vacancy
            once = max(once - loop, _LEAST_OF_OTHERS * once)
            twice = max(twice - loop * pull_of(model, own, 1) * vacancy, 0.0)
        used[0, port] = used[1, partner] = 0
        ends, is_symmetric = degrees.ports.ends[port], port == partner
        sums[0, row] = scales[row] * once * ends / (ends - is_symmetric)
        sums[1, row] = scales[row] ** 2 * twice + is_symmetric / ends
        sums[2, row] = ends / vacant - 1


@inline
def rows_in(degrees: Degrees, group: int, slot: tuple[int, int]) -> tuple[int, int]:
    """The group's first row in the slot, and the one after its last."""
    start, end = degrees.groups.starts[unsigned(group)], degrees.groups.starts[unsigned(group + 1)]
    start = first_above(degrees.rows.ports, start, end, slot[0] - 1)
    return start, first_above(degrees.rows.ports, start, end, slot[1] - 1)


@inline
def odds(
    model: Model, slot: tuple[int, int], group: int, other: int, used: Array, other_used: Array
) -> float:
    """That the ends which two vertices have left fill the slot. `used` are the rest, by port."""
    degrees, z = model.degrees, 0.0
    first, end = rows_in(degrees, group, slot)
    for row in range(first, end):
        port = degrees.rows.ports[unsigned(row)]
        partner = degrees.ports.partners[unsigned(port)]
        facing = row_of(degrees, other, partner)
        if facing != MISSING:
            own = pull_of(model, row, used[unsigned(port)])
            z += own * pull_of(model, facing, other_used[unsigned(partner)])
    return z


@inline
def pull_of(model: Model, row: int, used: int) -> float:
    return (model.degrees.rows.degrees[unsigned(row)] - used) * model.scales[unsigned(row)]
