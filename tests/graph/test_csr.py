import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from subcensus.graph.csr import IN, OUT, build_csr
from subcensus.graph.graph import Graph, Summary, build_graph
from subcensus.graph.labels import Labels, labels_from_record, labels_to_record
from subcensus.readers.numbering import TEXT_KEY, Keys, Numbering
from subcensus.records import pack, unpack
from tests.graphs import hub_edges, small_edge_lists
from tests.readers.samples import edges_in, read


def check_against_sets(edges, vertices, directed):
    ends = np.array(edges, np.uint32).reshape(-1, 2)
    built = build_csr(ends[:, 0].copy(), ends[:, 1].copy(), vertices, directed)
    arcs = {(u, v) for u, v in edges if u != v}
    around = [set() for _ in range(vertices)]
    for u, v in arcs:
        around[u].add(v)
        around[v].add(u)
    origin = sorted(range(vertices), key=lambda v: len(around[v]))
    new = {old: place for place, old in enumerate(origin)}
    lists = [(u, v) for u in origin for v in sorted(around[u], key=new.get)]

    assert built.origin.tolist() == origin
    assert np.diff(built.csr.offsets).tolist() == [len(around[v]) for v in origin]
    assert built.csr.neighbours.tolist() == [new[v] for _, v in lists]
    links = [OUT * ((u, v) in arcs) + IN * ((v, u) in arcs) if directed else 1 for u, v in lists]
    assert built.csr.links.tolist() == links
    assert built.edges == (len(arcs) if directed else len(lists) // 2)
    assert built.self_loops == sum(u == v for u, v in edges)
    assert not any(array.flags.writeable for array in built.csr)


@given(small_edge_lists(), st.booleans())
def test_the_arrays_hold_what_sets_of_neighbours_hold(edges, directed):
    check_against_sets(edges, 12, directed)


@pytest.mark.parametrize("directed", [False, True])
def test_the_arrays_are_right_with_hubs_that_span_several_steps(directed, monkeypatch):
    monkeypatch.setattr("subcensus.graph.csr._STEP", 50)
    check_against_sets(hub_edges(500, 4000, 1), 500, directed)


def test_a_degree_past_16_bits_still_sorts_last():
    check_against_sets([(0, v) for v in range(1, 2**16 + 1)] + [(1, 2)], 2**16 + 1, False)


@pytest.mark.parametrize("vertices", [0, 3])
def test_a_graph_may_have_no_edges(vertices):
    check_against_sets([], vertices, True)


def test_the_summary_counts_degrees_and_what_was_dropped():
    ends = np.array([(0, 1), (1, 0), (1, 2), (2, 2), (1, 2)])
    summary = build_graph(ends[:, 0], ends[:, 1], "abcd", directed=False).summary()
    summary = Summary.from_record(unpack(pack(summary.to_record())))
    assert dict(zip(summary.degrees, summary.degree_counts, strict=True)) == {0: 1, 1: 2, 2: 1}
    assert summary.describe() == {
        "format": "edges",
        "directed": False,
        "direction_reason": "",
        "vertices": 4,
        "edges": 2,
        "vertex_types": None,
        "edge_types": None,
        "self_loops_dropped": 1,
        "duplicates_dropped": 2,
        "first_edges": [],
        "notes": [],
        "warnings": [],
    }


@pytest.mark.parametrize(
    "text", ["é b 1\nb c 2\n", "5 -7\n-7 9\n", "*Vertices 4\n*Arcs\n1 2\n", ""]
)
def test_a_stored_graph_comes_back_the_same(text):
    graph = read(text)
    back = Graph.from_record(unpack(pack(graph.to_record())))
    assert (edges_in(back), list(back.labels)) == (edges_in(graph), list(graph.labels))
    assert (back.report, back.directed, back.edges) == (graph.report, graph.directed, graph.edges)


@given(st.lists(st.text()) | st.lists(st.integers(-(2**62), 2**62)))
def test_packed_labels_behave_as_a_list(labels):
    packed = labels_from_record(labels_to_record(labels))
    assert isinstance(packed, Labels)
    assert list(packed) == [packed[i] for i in range(-len(labels), 0)] == labels
    assert packed[1::2] == labels[1::2]
    with pytest.raises(IndexError):
        packed[len(labels)]


@pytest.mark.parametrize("spread", [5000, 10**15])
def test_integers_are_numbered_as_a_dict_would(spread):
    random = np.random.default_rng(1)
    keys = random.choice(random.integers(-spread // 10, spread, 6000), 30_000)
    numbering, twin = Numbering(), {}
    numbers = [numbering.number(Keys.of_integers(part)) for part in np.array_split(keys, 7)]
    assert np.concatenate(numbers).tolist() == [
        twin.setdefault(k, len(twin)) for k in keys.tolist()
    ]
    assert numbering.keys().tolist() == [*twin]


def test_texts_that_share_a_hash_stay_apart():
    begins, ends = np.array([[0, 2, 0, 4, 2], [2, 4, 1, 6, 4]], np.int32)
    keys = Keys(np.full(5, TEXT_KEY), np.frombuffer(bytearray(b"abacab"), np.uint8), begins, ends)
    numbering = Numbering()
    assert numbering.number(keys).tolist() == [0, 1, 2, 0, 1]
    assert list(Labels(*numbering.text())) == ["ab", "ac", "a"]
