"""The fit and the draws against the same formulas, worked out vertex by vertex."""

import math
from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest

import subcensus
from benchmarks.data import typed_graph
from subcensus.classes.coding import Coding
from subcensus.classes.typed_order import classes_of
from subcensus.engine.routines import finish
from subcensus.engine.task import Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jobs.motifs.direct.degrees import degrees_of
from subcensus.jobs.motifs.direct.model import fitted
from subcensus.jobs.routines import ROUTINES
from tests.graphs import graph_of, hub_edges, random_edges, with_random_types

# Vertex types, edge types, direction, and whether mutual pairs are kept.
KINDS = [
    (0, 0, False, True),
    (0, 0, True, True),
    (0, 0, True, False),
    (2, 2, False, True),
    (2, 0, True, True),
    (0, 2, True, True),
    (2, 2, True, False),
]
ERRORS = 5  # a false alarm once in a million comparisons, if the mean of the draws is normal


class Naive:
    """A port is (own type, other type, arc out, arc in), and a slot is 0, or 1 for an arc in."""

    def __init__(self, graph, keep_mutual):
        self.coding = coding = Coding.of(graph.type_names, graph.directed)
        self.by_arc = graph.directed and not keep_mutual
        offsets, neighbours, links = graph.csr
        links = graph.types.links if graph.types else links
        self.types = graph.types.vertices.tolist() if graph.types else [0] * graph.vertices
        self.degrees = [
            Counter(
                port
                for entry in range(offsets[v], offsets[v + 1])
                for port in self.ports(self.types[v], self.types[neighbours[entry]], links[entry])
            )
            for v in range(graph.vertices)
        ]
        self.ends = sum(self.degrees, Counter())
        model = finish(fitted(finish(degrees_of(graph, keep_mutual), TaskTimer())), TaskTimer())
        rows, by_group = model.degrees.rows, {}
        for row, key in enumerate(model.degrees.ports.keys[rows.ports].tolist()):
            types, link = divmod(key, 1 << coding.link_bits)
            (port,) = self.ports(*divmod(types, 1 << coding.vertex_bits), link)
            by_group.setdefault(rows.groups[row], {})[port] = row
        found = [
            ({p: rows.degrees[row] for p, row in one.items()}, one) for one in by_group.values()
        ]
        own = [next((one for had, one in found if had == d), {}) for d in self.degrees]
        self.scales = [{port: model.scales[row] for port, row in one.items()} for one in own]
        self.discounts = [{port: model.discounts[row] for port, row in one.items()} for one in own]

    def ports(self, own, other, link):
        back, out = divmod(int(link), 1 << self.coding.arc_bits)
        arcs = [(out, 0), (0, back)] if self.by_arc else [(out, back)]
        return [(own, other, *pair) for pair in arcs if any(pair)]

    def partner(self, port):
        own, other, out, back = port
        return (other, own, back, out) if self.coding.directed else (other, own, out, back)

    def slot(self, port):
        return port[1], self.by_arc and port[3] > 0

    def pull(self, v, port, used):
        return (self.degrees[v][port] - used[port]) * self.scales[v].get(port, 0.0)

    def odds(self, u, v, slot, used, other_used):
        return sum(
            self.pull(u, port, used) * self.pull(v, self.partner(port), other_used)
            for port in self.degrees[u]
            if self.slot(port) == slot
        )

    def edge_chance(self, u, v, port):
        partner, nothing = self.partner(port), Counter()
        z = self.odds(u, v, self.slot(port), Counter([port]), Counter([partner]))
        left = self.ends[port] - (port == partner)
        both = self.pull(u, port, nothing) * self.pull(v, partner, nothing)
        return both / (1 + z) * self.ends[port] / left

    def expected(self, code, k):
        coding = self.coding
        types = [code >> coding.row_offset(v) & (1 << coding.vertex_bits) - 1 for v in range(k)]
        arc = {
            pair: code >> coding.arc_offset(*pair) & (1 << coding.arc_bits) - 1
            for pair in permutations(range(k), 2)
        }
        used, factor = [Counter() for _ in types], 1.0
        for i, j in combinations(range(k), 2):
            link = arc[i, j] | coding.directed * arc[j, i] << coding.arc_bits
            for port in self.ports(types[i], types[j], link):
                used[j][self.partner(port)] += 1
                factor *= self.ends[port] / (self.ends[port] - sum(one[port] for one in used))
                used[i][port] += 1
        for one in used:
            for port, other in combinations(one.elements(), 2):
                factor *= math.exp(-self.clash(port, other)) if port != other else 1
        symmetries = sum(
            [types[v] for v in order] == types
            and all(arc[order[i], order[j]] == arc[i, j] for i, j in arc)
            for order in permutations(range(k))
        )
        able = [[v for v, had in enumerate(self.degrees) if one <= had] for one in used]
        tuples = (one for one in permutations(range(len(self.types)), k))
        chosen = (
            one for one in tuples if all(v in some for v, some in zip(one, able, strict=True))
        )
        return factor / symmetries * sum(self.chance(one, used) for one in chosen)

    def clash(self, port, other):
        partners = self.partner(port), self.partner(other)
        pairs = sum(had[partners[0]] * had[partners[1]] for had in self.degrees)
        pairs *= self.slot(port) == self.slot(other)
        return (pairs / self.ends[other] + (other == partners[0])) / self.ends[port]

    def chance(self, vertices, used):
        chance, places = 1.0, [*zip(vertices, used, strict=True)]
        for u, own in places:
            for port, count in own.items():
                chance *= math.perm(self.degrees[u][port], count) * self.scales[u][port] ** count
                chance *= self.discounts[u][port] ** math.comb(count, 2)
            others = [(v, theirs) for v, theirs in places if v != u]
            for v, theirs in others:
                for slot in {(self.types[v], False), (self.types[v], self.by_arc)}:
                    chance /= math.sqrt(1 + self.odds(u, v, slot, own, theirs))
            for port, degree in self.degrees[u].items():
                of_an_end = [
                    self.scales[u][port]
                    * self.pull(v, self.partner(port), theirs)
                    / (1 + self.odds(u, v, self.slot(port), own, theirs))
                    for v, theirs in others
                ]
                pairs = sum(a * b for a, b in combinations(of_an_end, 2))
                chance *= math.exp(-(degree - own[port]) * pairs)
        return chance


def graph_with(edges, vertex_types, edge_types, directed):
    return typed_graph(with_random_types(edges, vertex_types, edge_types, 1), directed)


def drawn(graph, k, codes, draws, seed=1, keep_mutual=True):
    """Each class's mean and standard error."""
    options = {"keep_mutual": keep_mutual, "codes": codes, "draws": draws}
    windows = ((0, len(codes)),)
    task = Task(routine="direct", k=k, seed=seed, windows=windows, options=options)
    _, total, squares = (
        ROUTINES.perform(Workspace(graph), task, TaskTimer()).findings.data["sums"].T
    )
    return total / draws, np.sqrt(np.maximum(squares - total**2 / draws, 0)) / draws


@pytest.mark.parametrize(("vertex_types", "edge_types", "directed", "keep_mutual"), KINDS)
def test_the_chances_of_a_vertex_add_up_to_its_degrees(
    vertex_types, edge_types, directed, keep_mutual
):
    graph = graph_with(hub_edges(60, 300, 1), vertex_types, edge_types, directed)
    naive, checked = Naive(graph, keep_mutual), 0
    for u, had in enumerate(naive.degrees):
        # The scales of a port with a handful of ends need not settle.
        for port in (port for port in had if naive.ends[port] >= 20):
            total = sum(naive.edge_chance(u, v, port) for v in range(graph.vertices) if v != u)
            assert total == pytest.approx(had[port], rel=0.01)
            checked += 1
    assert checked > 50


@pytest.mark.parametrize(("k", "vertices"), [(3, 22), (4, 9)])
@pytest.mark.parametrize(("vertex_types", "edge_types", "directed", "keep_mutual"), KINDS)
def test_the_draws_estimate_the_sum_over_all_tuples_of_vertices(
    vertex_types, edge_types, directed, keep_mutual, k, vertices
):
    graph = graph_with(random_edges(vertices, 3 * vertices, k), vertex_types, edge_types, directed)
    naive, found = Naive(graph, keep_mutual), subcensus.census(graph, k, exact=True)._rows
    codes = np.sort(found.codes[found.estimate > 0])
    codes = np.random.default_rng(1).permutation(codes)[:3].tolist()
    means, errors = drawn(graph, k, codes, 20_000, keep_mutual=keep_mutual)
    for code, mean, error in zip(codes, means, errors, strict=True):
        assert abs(mean - naive.expected(code, k)) <= ERRORS * error + 1e-9 * mean < 0.1 * mean


def test_a_hub_that_outweighs_all_others_is_tried_in_every_place():
    """Either middle of a path could be the hub, and a few draws must see both."""
    ring = [(v, (v + 1) % 60_000) for v in range(60_000)]
    graph = graph_of([*ring, *((60_000, v) for v in range(0, 60_000, 20))])
    path = classes_of(np.array([0b100101]), 4, Coding(0, 1, 1)).tolist()
    (rough,), (error,) = drawn(graph, 4, path, 1024)
    shuffled = subcensus.motifs(graph, 4, random=20, exact=True, seed=1)[[(0, 1), (1, 2), (2, 3)]]
    assert error < 0.05 * rough
    assert rough == pytest.approx(shuffled.null_mean, abs=ERRORS * error)


def test_the_standard_error_is_the_spread_between_seeds():
    graph = graph_of(hub_edges(400, 1500, 1))
    codes = subcensus.census(graph, 4, exact=True)._rows.codes.tolist()
    means, errors = np.stack([drawn(graph, 4, codes, 1024, seed) for seed in range(100)], axis=1)
    # The spread of 100 is itself uncertain by 7%.
    assert means.std(axis=0, ddof=1) == pytest.approx(errors.mean(axis=0), rel=ERRORS * 0.07)
