import json

import igraph
import networkx as nx
import pytest

from subcensus.classes.catalog import all_classes
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_class
from tests.shared_data import SHARED, needs_shared


def classes(k, directed):
    return [GraphClass(k, directed, code) for code in all_classes(k, directed).tolist()]


@needs_shared
def test_ids_and_aliases_equal_the_reference():
    reference = json.loads((SHARED / "reference" / "class-ids.json").read_text())
    sizes = [(3, False), (4, False), (5, False), (3, True)]
    assert {one.id for size in sizes for one in classes(*size)} == set(reference)
    for class_id, expected in reference.items():
        one = parse_class(expected["edges"], directed=class_id[0] == "d")
        assert one.id == class_id
        for alias in expected.keys() - {"edges", "orbits"}:
            assert one.aliases[alias] == expected[alias]


def test_a_class_has_an_id_a_name_edges_and_aliases():
    one = parse_class("G8")
    assert (one.id, one.name) == ("u4-31710", "4-clique")
    assert one.edges == [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    assert one.aliases == {"przulj": "G8", "igraph": 10, "atlas": 18, "graph6": "C~"}


@pytest.mark.parametrize("size", [(3, False), (4, False), (5, False), (3, True)])
def test_every_small_class_has_a_name_of_its_own(size):
    names = {one.name for one in classes(*size)}
    assert None not in names
    assert len(names) == len(classes(*size))


def test_a_class_without_a_name_has_none():
    assert parse_class("0-1-2-3-4-5 1-3 2-6").name is None


@pytest.mark.parametrize("size", [(4, False), (5, False), (6, False), (3, True), (4, True)])
def test_igraph_numbers_are_igraphs(size):
    for one in classes(*size):
        assert one.aliases["igraph"] == igraph.Graph(one.edges, directed=one.directed).isoclass()


def test_atlas_numbers_and_triad_codes_are_networkxs():
    atlas = nx.graph_atlas_g()
    for one in classes(3, False) + classes(4, False) + classes(5, False):
        assert nx.is_isomorphic(atlas[one.aliases["atlas"]], nx.Graph(one.edges))
    for one in classes(3, True):
        assert one.aliases["triad"] == nx.triad_type(nx.DiGraph(one.edges))


def test_graph6_holds_the_edges_in_the_order_of_the_class():
    for one in [*classes(6, False), parse_class("petersen"), parse_class("9-wheel")]:
        read = nx.from_graph6_bytes(one.aliases["graph6"].encode())
        assert sorted(read.edges) == one.edges


def test_digraph6_lists_the_matrix_row_by_row():
    # 0>1 0>2 1>2 is the matrix 011 001 000, which pads to the sextets 011001 and 000000.
    assert parse_class("030T").aliases["digraph6"] == "&B" + chr(63 + 0b011001) + "?"


@pytest.mark.parametrize("k", range(6, 11))
def test_the_families_are_named_at_every_size(k):
    families = {
        f"{k}-clique": nx.complete_graph(k),
        f"{k}-star": nx.star_graph(k - 1),
        f"{k}-path": nx.path_graph(k),
        f"{k}-cycle": nx.cycle_graph(k),
        f"{k}-wheel": nx.wheel_graph(k),
        f"{k}-book": nx.complete_multipartite_graph(1, 1, k - 2),
        f"tailed-{k - 1}-clique": nx.lollipop_graph(k - 1, 1),
        f"3x{k - 3}-biclique": nx.complete_bipartite_graph(3, k - 3),
    }
    assert [parse_class(graph.edges).name for graph in families.values()] == list(families)


def test_the_famous_graphs_have_their_names():
    famous = {
        "bull": nx.bull_graph(),
        "diamond": nx.diamond_graph(),
        "house": nx.house_graph(),
        "tadpole": nx.tadpole_graph(3, 2),
        "prism": nx.circular_ladder_graph(3),
        "octahedron": nx.octahedral_graph(),
        "cube": nx.cubical_graph(),
        "petersen": nx.petersen_graph(),
    }
    assert [parse_class(graph.edges).name for graph in famous.values()] == list(famous)
