"""Extensions and scouts, against looking at every vertex of the graph."""

from collections import Counter

import numpy as np
import pytest

from subcensus.classes.canonical import canonical_code
from subcensus.classes.codes import encode
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.methods.trees.draw import BATCH
from subcensus.methods.trees.extend import BY_SCOUT, Chosen, extend_chosen, new_space
from subcensus.methods.trees.ledger import FOUND, LARGEST, SCOUTED, SQUARES, Ledger
from subcensus.methods.trees.method import prepared
from subcensus.methods.trees.normal_form import normal_forms
from subcensus.methods.trees.shapes import MAX_K
from tests.brute_force import arcs_of
from tests.graphs import graph_of, hub_edges
from tests.methods.trees.driving import neighbours_of

SIZES = [(3, False), (6, False), (10, False), (3, True), (5, True), (8, True)]


class Bench:
    def __init__(self, edges, k, directed):
        self.graph, self.k = graph_of(edges, directed), k
        self.around, self.arcs = neighbours_of(self.graph), arcs_of(edges, directed)
        self.label = self.graph.origin.tolist()
        self.edge_set = prepared(Workspace(self.graph), 3, TaskTimer()).edges
        self.space, self.ledger = new_space(self.graph.vertices), Ledger(k, directed, None)

    def code(self, vertices):
        labels, slots = [self.label[v] for v in vertices], range(len(vertices))
        inside = [(i, j) for i in slots for j in slots if (labels[i], labels[j]) in self.arcs]
        return encode([(i, j) for i, j in inside if i != j], self.graph.directed)

    def canonical(self, vertices):
        return canonical_code(self.code(vertices), len(vertices), self.graph.directed)

    def closing(self, parent):
        links = Counter(w for v in parent for w in self.around[v] if w not in parent)
        return [w for w in links if links[w] > 1]

    def extend(self, parent, seed):
        """The ledger's report, and the scout's code and size if it found a cluster."""
        vertices, positions = np.zeros((1, MAX_K, BATCH), np.uint32), np.zeros(1, np.int64)
        vertices[0, : len(parent), 0] = parent
        forms = normal_forms(np.array([self.code(parent)]), len(parent), self.graph.directed)
        always = np.zeros(1, np.uint8)
        chosen = Chosen(positions, forms.codes, forms.ranks, always, vertices, len(parent), seed, 1)
        _, count = extend_chosen(
            self.graph.csr, self.edge_set, chosen, 0, 1, self.space, np.zeros(1, np.int64), None
        )
        self.ledger.add_clusters(self.space, count, positions)
        scouted = count and self.space.owners[count - 1] & BY_SCOUT
        last = int(self.space.codes[count - 1]), int(self.space.sizes[count - 1])
        return self.ledger.report(), last if scouted else None

    def parents(self, count):
        random = np.random.default_rng(self.k)
        for _ in range(count):
            chosen = [self.graph.vertices - 1 - int(random.integers(20))]
            while len(chosen) < self.k - 1:
                options = {w for v in chosen for w in self.around[v] if len(self.around[w]) > 1}
                chosen.append(int(random.choice(sorted(options - {*chosen}))))
            yield chosen


@pytest.mark.parametrize(("k", "directed"), SIZES)
def test_an_extension_finds_each_vertex_with_two_links_or_more(k, directed):
    # One vertex has so many neighbours that it is asked about instead of read.
    bench = Bench(hub_edges(60, 400, k) + [(0, v) for v in range(60, 3000)], k, directed)
    bench.space.blank[0] = 2**32 - 30 * 2**18  # so that the stamps run out half-way
    for seed, parent in enumerate(bench.parents(60)):
        report, _ = bench.extend(parent, seed)
        found = report.by_pair[:, FOUND]
        counts = dict(zip(report.pair_classes[found > 0].tolist(), found[found > 0], strict=True))
        assert counts == Counter(bench.canonical([*parent, w]) for w in bench.closing(parent))
        assert (report.pair_parents[found > 0] == bench.canonical(parent)).all()
        assert np.array_equal(report.by_pair[:, SQUARES], found**2)
        assert np.array_equal(report.by_pair[:, LARGEST], found)


@pytest.mark.parametrize(("k", "directed"), SIZES[1:3] + SIZES[4:])
def test_a_scout_measures_a_true_cluster_of_an_occurrence_that_was_found(k, directed):
    twins = [(hub, v) for hub in range(4) for v in range(30, 60) if v % (hub + 2)]
    bench, scouts = Bench(hub_edges(30, 120, k) + twins, k, directed), 0
    for seed, parent in enumerate(bench.parents(40)):
        _, scouted = bench.extend(parent, seed)
        if not scouted:
            continue
        scouts += 1
        sizes = set()
        for found in bench.closing(parent):
            if bench.canonical([*parent, found]) == canonical_code(scouted[0], k, directed):
                for removed in parent:
                    rest = [found if v == removed else v for v in parent]
                    codes = [bench.code([*rest, w]) for w in bench.closing(rest)]
                    sizes.add(codes.count(bench.code([*rest, removed])))
        assert scouted[1] in sizes
    assert scouts >= 3


def test_a_scout_sees_the_twins_of_two_hubs_from_a_parent_with_only_one():
    edges = [(0, 1), (0, 2), (0, 3), (2, 3)] + [(hub, v) for hub in (0, 1) for v in range(4, 5004)]
    bench = Bench(edges, 5, False)
    report, _ = bench.extend([bench.label.index(v) for v in (0, 2, 3, 4)], 1)
    assert report.by_pair[:, FOUND].sum() == 1
    assert report.by_pair[:, SCOUTED].max() == pytest.approx(5000, rel=0.02)
