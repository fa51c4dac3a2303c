from collections import Counter

import numpy as np
import pytest

from subcensus.classes.codes import encode, link_bits
from subcensus.classes.graph_class import GraphClass
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jit.compile import kernel
from subcensus.methods.trees.draw import BATCH
from subcensus.methods.trees.extend import extend, new_space
from subcensus.methods.trees.family import family_of
from subcensus.methods.trees.ledger import blank_counts, ledger_of
from subcensus.methods.trees.method import prepared
from tests.brute_force import arcs_of, induced_id
from tests.graphs import graph_of, hub_edges
from tests.methods.trees.driving import neighbours_of


@kernel
def _extend(csr, edges, lookup, space, ledger, size):
    extend(csr, edges, lookup, space, ledger, 0, size, 0)


@pytest.mark.parametrize(("k", "directed"), [(3, False), (6, False), (3, True), (5, True)])
def test_an_extension_finds_each_vertex_with_two_links_or_more(k, directed):
    # One vertex has so many neighbours that it is asked about instead of read.
    edges = hub_edges(60, 400, k) + [(0, v) for v in range(60, 600)]
    graph, family, random = (
        graph_of(edges, directed),
        family_of(k, directed),
        np.random.default_rng(k),
    )
    around, label = neighbours_of(graph), graph.origin.tolist()
    arcs, space = arcs_of(edges, directed), new_space(graph.vertices, family)
    edge_set = prepared(Workspace(graph), k, TaskTimer())[1]
    assert edge_set.bits == link_bits(directed)
    for _ in range(60):
        chosen = [graph.vertices - 1 - int(random.integers(20))]
        while len(chosen) < k - 1:
            options = {w for v in chosen for w in around[v] if len(around[w]) > 1} - {*chosen}
            chosen.append(int(random.choice(sorted(options))))
        labels, slots = [label[v] for v in chosen], range(k - 1)
        inside = [(i, j) for i in slots for j in slots if i != j and (labels[i], labels[j]) in arcs]
        space.drawn[: (k - 1) * BATCH : BATCH], space.codes[0] = chosen, encode(inside, directed)
        ledger = ledger_of(blank_counts(family), family)
        _extend(graph.csr, edge_set, family.lookup, space, ledger, k - 1)

        links = Counter(w for v in chosen for w in around[v] if w not in chosen)
        expected = Counter(
            induced_id([*labels, label[w]], arcs, directed) for w in links if links[w] > 1
        )
        found = {
            GraphClass(k, directed, int(family.codes[family.pair_class[pair]])).id: count
            for pair in np.flatnonzero(ledger.found[0])
            for count in [ledger.found[0, pair]]
        }
        assert found == expected
        assert np.array_equal(ledger.squares, ledger.found**2)
