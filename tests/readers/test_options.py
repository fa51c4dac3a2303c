"""Weights, two kinds of vertex, labels and headers, in every kind of table and Python object."""

import io
import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import subcensus
from subcensus.errors import InputError
from subcensus.readers.tables.fields import Dialect, Splitter
from subcensus.readers.tables.numbers import weights_of
from tests.readers.advice import attempt, settled
from tests.readers.samples import EDGES, NAMED, edge_set, edges_in, read, rows, workbook

WEIGHTS = [0.7, 0, 2, 0.1, 0, 5, 0.7, 3, 0.69]
TRIPLES = [(u, v, w) for (u, v), w in zip(EDGES, WEIGHTS, strict=True)]
FRAME = pd.DataFrame(TRIPLES, columns=["source", "target", "weight"])
DIGRAPH = nx.from_pandas_edgelist(FRAME, edge_attr=True, create_using=nx.DiGraph)
MATRIX = np.zeros((8, 8))
MATRIX[tuple(np.array(EDGES).T)] = WEIGHTS


def lines(template):
    return "".join(template.format(*triple) + "\n" for triple in TRIPLES)


LISTS = {
    "csv": FRAME.to_csv(index=False),
    "no header": lines("{} {} {}"),
    "savetxt": lines("{} {} {:.18e}"),
    "decimal commas": lines("{};{};{}").replace(".", ","),
    "konect": "% asym posweighted\n" + lines("{} {} {} 1300000000"),
    "gephi": "Source,Target,Type,Weight\n" + lines("{},{},Directed,{}"),
    "among other numbers": "year,from,to,age,score\n" + lines("1999,{},{},30,{}"),
    "an unknown name": "from,to,n syn\n" + lines("{},{},{}"),
    "networkx's text": "\n".join(nx.generate_edgelist(DIGRAPH)),
    "sheet": workbook(("Sheet", [[*FRAME], *TRIPLES])),
    "frame": FRAME,
    "32 bits": FRAME.astype({"weight": np.float32}),
    "series": FRAME.set_index(["source", "target"]).weight,
    "array": np.array(TRIPLES),
    "triples": TRIPLES,
    "records": FRAME.to_dict("records"),
    "columns": FRAME.to_dict("list"),
    "mapping": nx.to_dict_of_dicts(DIGRAPH),
    "mapping of weights": {u: {v: w for t, v, w in TRIPLES if t == u} for u in range(1, 8)},
    "networkx": DIGRAPH,
    "edge view": DIGRAPH.edges,
    "edges with data": DIGRAPH.edges(data=True),
    "igraph": igraph.Graph(EDGES, directed=True, edge_attrs={"Weight": WEIGHTS}),
}
MATRICES = {
    "matrix": pd.DataFrame(MATRIX).to_csv(),
    "dense": MATRIX,
    "matrix in a frame": pd.DataFrame(MATRIX),
    "sparse": sparse.csr_array(MATRIX),
}


def arcs(least):
    return {(u, v) for u, v, weight in TRIPLES if weight >= least}


@pytest.mark.parametrize("name", LISTS | MATRICES)
def test_min_weight_keeps_the_edges_of_at_least_that_weight(name):
    graph = read((LISTS | MATRICES)[name], min_weight=0.7, directed=True)
    assert (edges_in(graph), graph.report.warnings) == (arcs(0.7), ())
    assert any("at least 0.7" in note for note in graph.report.notes)


@pytest.mark.parametrize("name", LISTS)
def test_edges_of_weight_0_get_a_warning_and_either_option_in_it_settles_them(name):
    (warning,) = attempt(LISTS[name], directed=True)[1]
    assert warning.startswith("2 edges of weight 0")
    assert "weight" in settled(LISTS[name], lambda g: edges_in(g) == arcs(0.01), directed=True)
    assert "min_weight" in settled(LISTS[name], lambda g: edges_in(g) == arcs(0), directed=True)


@pytest.mark.parametrize(
    "text",
    [
        rows("{} {} {i}"),
        rows("{} {} 0"),
        "from,to,weight\n1,1,0\n" + rows("{},{},2"),
        "from,to,type\n" + lines("{},{},{:.0f}"),
        "from,to,day\n" + lines("{},{},{:.0f}"),
    ],
    ids=["times", "placeholders", "a loop", "types", "days"],
)
def test_a_0_that_is_no_absent_edge_gets_no_warning(text):
    assert read(text).report.warnings == ()


def test_a_0_far_down_a_list_is_found_and_keeping_it_keeps_negative_weights():
    text = (
        "".join(f"{v} {v // 2} {v % 7 + 1}\n" for v in range(2, 60_000)) + "5 7 0.0e+00\n5 8 -2\n"
    )
    assert read(text).report.warnings[0].startswith("1 edge of weight 0")
    assert settled(text, lambda graph: graph.edges == 60_000)["min_weight"] == "-2"


@pytest.mark.parametrize("weight", ["b", "B", 4, "4"])
def test_the_weights_column_is_chosen_by_name_or_number(weight):
    text = "from,to,a,b\n" + lines("{},{},9,{}")
    for source in (text, pd.read_csv(io.StringIO(text)).set_axis([*"abcdefghi"])):
        assert edges_in(read(source, weight=weight, min_weight=2, directed=True)) == arcs(2)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (LISTS["csv"], {"weight": "score"}, "only 'weight'"),
        (DIGRAPH, {"weight": "score"}, "only 'weight'"),
        (LISTS["csv"], {"weight": "target"}, "one end"),
        (MATRIX, {"weight": "score"}, "no name"),
        (EDGES, {"min_weight": 1}, "no weights"),
        (rows("{} {}"), {"min_weight": 1}, "no weights"),
        ("from,to,a,b\n" + lines("{},{},9,{}"), {"min_weight": 1}, "only 'a', 'b'"),
        ("from,to,kind\n" + rows("{},{},x"), {"weight": "kind"}, "No edge has a number"),
        ("from,to,weight\n" + rows("{},{},0,{i}"), {"min_weight": 1}, "decimal commas"),
        (EDGES, {"min_weight": "much"}, "give a number"),
        (EDGES, {"min_weight": float("nan")}, "give a number"),
        (EDGES, {"two_mode": "perhaps"}, "true or false"),
        (EDGES, {"part": 2}, "for files"),
        (subcensus.read_graph(EDGES), {"min_weight": 0}, "read already"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_an_option_that_cannot_be_met_is_refused(source, options, message):
    with pytest.raises(InputError, match=message):
        read(source, **options)


@pytest.mark.parametrize(
    ("text", "warning"),
    [("a,b,3\nb,c,\nc,d,NA\n", "2 edges have no number"), ("a;b;1,200\nb;c;900\n", "thousands")],
)
def test_weights_that_may_be_misread_get_a_warning(text, warning):
    assert warning in read(text, min_weight=1).report.warnings[0]


@given(st.floats(-1e30, 1e30), st.sampled_from(["{!r}", "{:.18e}", "{:.3f}", "{:+.6E}", "{:.0f}"]))
def test_a_number_is_read_as_python_reads_it(value, form):
    text = form.format(value)
    fields, _ = Splitter(Dialect()).split(f"a {text}\nb {text}x\nc\n".encode())
    number, *others = weights_of(fields, 1)
    assert number == pytest.approx(float(text), rel=1e-15, abs=1e-280)
    assert np.isnan(others).all()


def test_a_dynamic_konect_file_is_read_as_it_stands_at_the_end():
    text = "% sym dynamic\n1 2 +1 1\n2 3 +1 9\n3 2 -1 5\n1 3 +1 2\n3 1 -1 3\n"
    assert edges_in(read(text)) == edge_set([(1, 2), (2, 3)])


@pytest.mark.parametrize(
    "names",
    ["user_id,item_id", "userId,movieId", "Author,Paper", "playlist_id,tune_id", "user,subreddit"],
)
def test_ids_of_different_things_get_a_warning_that_two_mode_settles(names):
    text = f"{names}\n" + rows("{},{}")
    for source in (
        text,
        pd.read_csv(io.StringIO(text)),
        workbook(("S", [names.split(","), *EDGES])),
    ):
        assert settled(source, lambda graph: graph.vertices == 13) == {"two_mode": True}
        assert settled(source, lambda graph: graph.vertices == 7) == {"two_mode": False}
        first, second = names.split(",")
        assert read(source, two_mode=True).report.first_edges[0] == (f"{first} 1", f"{second} 2")


@pytest.mark.parametrize(
    "names",
    [
        *("user_id,friend_id", "id1,id2", "employee_id,manager_id", "item_id,similar_item_id"),
        *("a,b", "player,teammate", "page,outlink", "paper,citation", "gene,homolog"),
    ],
)
def test_ids_of_one_thing_get_no_warning(names):
    assert read(f"{names}\n" + rows("{},{}")).report.warnings == ()


def test_a_vertex_whose_edges_are_too_light_stays_on_its_side():
    graph = read("user,item,score\n1,1,5\n2,3,1\n", two_mode=True, min_weight=2)
    assert (list(graph.labels), graph.edges) == (["user 1", "user 2", "item 1", "item 3"], 1)


def test_a_blank_in_a_type_column_of_undirected_edges_makes_no_arc():
    text = "Source,Target,Type\n" + rows("{},{}, Undirected") + "1,7,\n"
    for source in (text, pd.read_csv(io.StringIO(text))):
        assert (read(source).directed, read(source).edges) == (False, 10)


def test_sides_whose_labels_differ_keep_them_and_get_no_warning():
    text = "user,item\n" + rows("{},10{}")
    assert read(text).report.warnings == ()
    assert edges_in(read(text, two_mode=True)) == edges_in(read(text))


def test_two_mode_parts_the_ends_of_pairs_and_arcs_but_cannot_part_an_undirected_triangle():
    for source in (EDGES, np.array(EDGES), nx.DiGraph(EDGES), rows("{} {} 1"), rows("{} pp {}")):
        graph = read(source, two_mode=True)
        assert (graph.vertices, graph.edges, graph.report.warnings) == (13, 9, ())
    assert read(nx.path_graph(4), two_mode=True).vertices == 4
    with pytest.raises(InputError, match="odd length"):
        read(nx.Graph(EDGES), two_mode=True)


TWINS = [
    ("New York", "new york"),
    ("Zoë", "ZOË"),
    ("a b", "a\xa0b"),
    ("a b", "a  b"),
    ("s. 1", "s.1"),
]


@pytest.mark.parametrize("others", [3, 3000])
@pytest.mark.parametrize(("one", "twin"), TWINS)
def test_labels_that_differ_in_case_or_spacing_get_a_warning_that_ignore_case_settles(
    one, twin, others
):
    pairs = [(one, "v0"), (twin, "v1"), *((f"v{n}", f"v{n + 1}") for n in range(others))]
    text = "from,to\n" + rows("{},{}", pairs)
    for source in (text, pairs, nx.Graph(pairs), "\n".join(nx.generate_gml(nx.Graph(pairs)))):
        assert settled(source, lambda graph: graph.vertices == others + 2) == {"ignore_case": True}
        assert settled(source, lambda graph: graph.vertices == others + 3) == {"ignore_case": False}
        assert frozenset([one, "v1"]) in edges_in(read(source, ignore_case=True))


def test_numbers_and_the_two_sides_of_a_matrix_are_no_twins():
    assert read([("1 23", "x"), ("12 3", "x")]).report.warnings == ()
    graph = read(",Rose,b,c\nrose,1,0,1\nx,0,1,1\n", two_mode=True, ignore_case=True)
    assert graph.vertices == 5


@pytest.mark.parametrize("others", [3, 3000])
@pytest.mark.parametrize("missing", ["NA", "-", "#N/A", "#WERT!", "NULL", "nan", "inf", "\\N"])
def test_a_missing_end_gets_one_warning(missing, others):
    for label in ("{}", "gene{}"):
        pairs = [(label.format(n + 1), label.format(n + 2)) for n in range(others)]
        pairs.append((pairs[0][0], missing))
        for source in ("from\tto\n" + rows("{}\t{}", pairs), pairs):
            (warning,) = read(source).report.warnings
            assert warning.startswith(f"1 edge ends in {missing!r}")


@pytest.mark.parametrize(
    ("source", "missing"),
    [
        ("id,parent\n0,-1\n1,0\n2,0\n3,1\n", "-1"),
        ("from,to\nAnn,Unknown\nBob,Unknown\nCy,Unknown\nAnn,Bob\n", "Unknown"),
        (nx.Graph([(1.0, 2.0), (2.0, np.nan)]), "nan"),
    ],
    ids=["a root's parent", "a vague hub", "a library's vertex"],
)
def test_a_code_for_no_vertex_gets_a_warning(source, missing):
    (warning,) = read(source).report.warnings
    assert f"{missing!r}, which looks like a missing value" in warning


@pytest.mark.parametrize(
    "text",
    [
        *("ZA,NA\nNA,BW\nBW,ZA\n", '"Ann","NA"\n"NA","Bob"\n', "Na,Cl\nCl,Nan\n"),
        *("so -\n- !\n! so\n", "-1 0\n0 1\n1 -2\n-2 2\n", "the unknown\nthe known\nthe end\n"),
    ],
    ids=["Namibia", "quoted", "sodium", "punctuation", "negative ids", "a word"],
)
def test_a_label_that_only_resembles_a_missing_value_gets_no_warning(text):
    assert read(text).report.warnings == ()


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("Boss,Staff\n" + rows("{},{}", NAMED), {"columns": "1,2"}, NAMED),
        ("Boss,X,Staff\n" + rows("{},r{i},{}", NAMED), {"columns": "1,3"}, NAMED),
        ("0,1\n" + rows("{},{}"), {}, EDGES),
        ("0,1\n" + rows("{},{}", EDGES[::-1]), {}, EDGES),
        ("0\t1\t2\n" + rows("{}\t{}\t1{i}"), {}, EDGES),
        ("Boss does Staff\n" + rows("{} pays {}", NAMED), {"format": "sif"}, NAMED),
    ],
    ids=["by number", "third", "pandas", "pandas, unsorted", "pandas, weights", "sif"],
)
def test_a_first_row_that_may_be_a_header_is_a_doubt_that_header_settles(text, options, edges):
    assert settled(text, lambda g: edges_in(g) == edge_set(edges), **options)["header"] is True
    assert settled(text, lambda g: g.edges == len(edges) + 1, **options)["header"] is False


@pytest.mark.parametrize(
    "text", ["0,1\n1,2\n2,3\n3,4\n", "0,1\n0,2\n1,2\n", "n8 n9\n" + rows("n{} n{}")]
)
def test_an_ordinary_first_edge_gets_no_warning(text):
    assert (read(text).edges, read(text).report.warnings) == (text.count("\n"), ())


@pytest.mark.parametrize("edges", [EDGES, NAMED], ids=["numbers", "names"])
def test_the_edge_that_pandas_took_for_a_header_is_not_lost(edges):
    frame = pd.read_csv(io.StringIO(rows("{},{},0.5", edges)))
    assert edges_in(read(frame)) == edge_set(edges)
    assert settled(frame, lambda graph: graph.edges == 9) == {"header": False}
    assert settled(frame, lambda graph: graph.edges == 8) == {"header": True}


@pytest.mark.parametrize(
    "text",
    [
        "from,to\n" + rows("{}, {}\n,", NAMED),
        "from,to\n" + rows("{},{}") + "1,x\n",
        "Report,,\n,,\nfrom,to,weight\n" + rows("{},{},1", NAMED),
        ",source,target\n" + rows("1{i},{},{}"),
        "7,9\n" + rows("{},{}"),
    ],
    ids=["blanks", "a word among numbers", "title", "index", "count line"],
)
def test_a_frame_gives_the_graph_of_its_file(text):
    graphs = read(text), read(pd.read_csv(io.StringIO(text)))
    by_file, by_frame = ({frozenset(map(str, edge)) for edge in edges_in(g)} for g in graphs)
    assert (by_file, graphs[0].vertices) == (by_frame, graphs[1].vertices)


def test_a_constant_column_that_only_the_whole_list_shows_gets_a_warning():
    text = "".join(f"9999 {v // 3} {5000 + v * 7 % 400}\n" for v in range(1500))
    assert "constant" in attempt(text)[1][0]


@pytest.mark.parametrize(
    ("header", "before"),
    [
        ("wave,ligand,receptor", lambda row: f"{1 + row // 15}"),
        ("taxid,Nr,TF,TG", lambda row: f"9606,{row + 1}"),
        ("Anzahl,Gewicht,Airport1,Airport2", lambda row: f"{row * 7 % 29 + 1},{row * 5 % 9 + 1}"),
        ("Satz,Tag,von,nach", lambda row: f"R{row},{row % 28 + 1}.6.2021"),
    ],
    ids=["a wave", "a constant and a counter", "two counts", "a date with dots"],
)
def test_unknown_columns_before_the_ends_are_never_taken_for_them_in_silence(header, before):
    edges = [(u + 1, v + 1) for u, v in nx.gnm_random_graph(60, 100, seed=1, directed=True).edges]
    text = f"{header}\n" + "".join(f"{before(at)},{u},{v}\n" for at, (u, v) in enumerate(edges))
    for source in (text, pd.read_csv(io.StringIO(text))):
        found = settled(source, lambda g: edges_in(g) == edge_set(edges, True), directed=True)
        assert found is not None


def test_numbered_relations_between_numbered_ends_are_a_doubt_that_columns_settles():
    edges = [*nx.karate_club_graph().edges]
    text = "".join(f"{u}\t{(u + v) % 3 + 1}\t{v}\n" for u, v in edges)
    assert settled(text, lambda graph: edges_in(graph) == edge_set(edges)) == {"columns": "1,3"}


@pytest.mark.parametrize(
    ("name", "no", "yes"), [("connected", "FALSE", "TRUE"), ("label", 0, 1), ("value", "NA", 2)]
)
def test_rows_that_deny_their_edge_are_a_doubt_that_weight_settles(name, no, yes):
    pairs = [(u, v) for u in range(1, 8) for v in range(1, 8)]
    text = f"from,to,{name}\n" + "".join(
        f"{u},{v},{yes if (u, v) in EDGES else no}\n" for u, v in pairs
    )
    for source in (text, pd.read_csv(io.StringIO(text))):
        options = settled(source, lambda g: edges_in(g) == edge_set(EDGES, True), directed=True)
        assert options == {"directed": True, "weight": name}


@pytest.mark.parametrize("lists", [[[0, 1, 5, 7], [1, 2, 3, 9]], [[*"abxy"], [*"bcxz"]]])
def test_two_long_lists_are_two_edges_with_a_warning_that_columns_settles(lists):
    edges = edge_set([row[:2] for row in lists])
    assert edges_in(read(lists)) == edges
    assert settled(lists, lambda graph: edges_in(graph) == edges) == {"columns": "1,2"}


def test_three_weighted_edges_are_no_matrix_and_a_matrix_is_no_three_edges():
    triangle, matrix = [(0, 1, 2), (1, 2, 3), (2, 0, 1)], [(0, 1, 0), (1, 0, 1), (0, 1, 0)]
    for table, edges in ((triangle, 3), (matrix, 2)):
        for source in (table, json.dumps({"edges": table})):
            graph = read(source)
            assert (graph.vertices, graph.edges, graph.report.warnings) == (3, edges, ())


def test_a_matrix_of_correlations_or_distances_gets_a_warning():
    full = np.add.outer(np.arange(6), np.arange(6)) + 0.5
    assert "min_weight" in read(full).report.warnings[0]
    assert (read(full, min_weight=8).edges, read(full, min_weight=8).report.warnings) == (2, ())
    distances = read(np.where(MATRIX > 0, MATRIX, np.inf))
    assert edges_in(distances) == edges_in(read(MATRIX))
    assert "infinite" in distances.report.warnings[0]


def test_a_column_of_graphs_and_several_sheets_are_not_merged_in_silence():
    text = "network,from,to\n" + rows("a,{},{}", EDGES[:4]) + rows("b,{},{}", EDGES[4:])
    assert "several graphs" in attempt(text)[1][0]
    assert settled(text, lambda graph: graph.edges == 9)
    book = workbook(("May", EDGES[:4]), ("June", EDGES[4:]))
    assert settled(book, lambda graph: graph.edges == 4) == {"part": "1"}
    assert read(book, part="june").edges == read(book, part=2).edges == 5
    with pytest.raises(InputError, match="'May', 'June'"):
        read(book, part="July")


GRAPHS = {
    "networkx": nx.Graph(EDGES),
    "igraph": igraph.Graph(EDGES),
    "ours": subcensus.read_graph(EDGES),
    "frame": FRAME,
    "dense": MATRIX,
    "sparse": sparse.csr_array(MATRIX),
    "pairs": EDGES,
    "lists": [[1, 2], [2, 3]],
    "neighbours": {1: [2, 3], 2: [3]},
}


@pytest.mark.parametrize("name", GRAPHS)
def test_several_graphs_in_one_object_are_never_merged(name):
    graph = GRAPHS[name]
    for several in ([graph, graph], (one for one in [graph, graph])):
        with pytest.raises(InputError, match="not merged"):
            subcensus.census(several, 3)
    assert attempt({"a": graph, "b": graph})[1]


def test_a_stack_of_matrices_is_refused():
    with pytest.raises(InputError, match="not merged"):
        read(np.stack([MATRIX, MATRIX]))


def test_the_first_edges_are_reported_as_they_were_read():
    graph = read("w,to,from\n" + rows("1,{1},{0}", [("x" * 99, "y"), *NAMED]))
    assert graph.report.first_edges == (("x" * 60 + "…", "y"), *NAMED[:4])
    assert type(graph).from_record(graph.to_record()).report == graph.report
