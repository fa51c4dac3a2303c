import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from subcensus.classes.canonical import canonical_code, canonical_codes
from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.classes.codes import decode, encode, link_bits, mfinder_number, row_offset
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.names import named_edges
from tests.brute_force import arcs_of, class_id, occurrences

SIZES = [(k, False) for k in range(3, 11)] + [(k, True) for k in range(3, 9)]


def code_length(k, directed):
    return row_offset(k, link_bits(directed))


def random_codes(k, directed, count):
    """From nearly empty to nearly complete, where symmetry is most common."""
    rng = np.random.default_rng([k, directed])
    bits = rng.random((count, code_length(k, directed))) < rng.random((count, 1))
    return (bits.astype(np.int64) << np.arange(bits.shape[1])).sum(axis=1)


def id_by_definition(code, k, directed):
    return class_id(tuple(sorted(arcs_of(decode(code, k, directed), directed))), k, directed)


def ids_by_kernel(codes, k, directed):
    return [GraphClass(k, directed, c).id for c in canonical_codes(codes, k, directed).tolist()]


@pytest.mark.parametrize(("k", "directed"), [(3, False), (4, False), (5, False), (3, True)])
def test_every_small_code_gets_the_least_number_of_all_vertex_orders(k, directed):
    codes = np.arange(1 << code_length(k, directed))
    expected = [id_by_definition(code, k, directed) for code in codes.tolist()]
    assert ids_by_kernel(codes, k, directed) == expected


@pytest.mark.parametrize(("k", "directed"), [size for size in SIZES if size[0] <= 8])
def test_random_codes_get_the_least_number_of_all_vertex_orders(k, directed):
    codes = random_codes(k, directed, 20 if k == 8 else 150)
    expected = [id_by_definition(code, k, directed) for code in codes.tolist()]
    assert ids_by_kernel(codes, k, directed) == expected


@pytest.mark.parametrize(("k", "directed"), SIZES)
def test_the_order_of_the_vertices_does_not_change_the_canonical_code(k, directed):
    rng = np.random.default_rng(k)
    graphs = [decode(code, k, directed) for code in random_codes(k, directed, 100).tolist()]
    for edges in graphs + list(named_edges(k, directed).values()):
        order = rng.permutation(k).tolist()
        moved = [(order[u], order[v]) for u, v in edges]
        canonical = canonical_code(encode(edges, directed), k, directed)
        assert canonical_code(encode(moved, directed), k, directed) == canonical
        least = mfinder_number(decode(canonical, k, directed), k, directed)
        assert least <= mfinder_number(moved, k, directed)


@given(st.sampled_from(SIZES), st.data())
def test_a_code_and_its_edges_are_the_same_graph(size, data):
    code = data.draw(st.integers(0, (1 << code_length(*size)) - 1))
    assert encode(decode(code, *size), size[1]) == code
    assert GraphClass(*size, code).edges == decode(code, *size)


@pytest.mark.parametrize(("k", "directed"), [*SIZES[:6], (3, True), (4, True), (5, True)])
def test_the_catalog_has_as_many_classes_as_are_known_to_exist(k, directed):
    codes = all_classes(k, directed)
    assert len(set(codes.tolist())) == number_of_classes(k, directed)
    assert (canonical_codes(codes, k, directed) == codes).all()
    for code in codes[:: len(codes) // 30 + 1].tolist():
        assert occurrences(decode(code, k, directed), k) == {frozenset(range(k))}
