"""Edge lists and matrices as people save them."""

import pytest

from subcensus.errors import InputError
from tests.readers.samples import EDGES, NAMED, NAMES, edge_set, edges_in, read, rows

SPACED = [(f"{u} Lee", f"{v} Lee") for u, v in NAMED]
LONG = [(v, v * 7 % 1000 + 1) for v in range(1, 1001)]

INTEGERS = {
    "tabs": rows("{}\t{}"),
    "aligned": rows("  {:4}   {:4} "),
    "aligned by tabs": rows("{}\t\t{}"),
    "commas and spaces": rows("{}, {}"),
    "bars": rows("{}|{}"),
    "space, then tab": rows("{} {}\t0.5"),
    "spaces or tabs": rows("{} {}", EDGES[:3]) + rows("{}\t{}", EDGES[3:]),
    "quoted": rows('"{}","{}"'),
    "points": rows("{}.0,{}.0"),
    "points in one column": rows("{} {}.0"),
    "savetxt": rows("{:.18e} {:.18e}"),
    "ids with decimal commas": rows("{},0;{},0"),
    "weights": rows("{} {} 0.{i}"),
    "weights and times": rows("{} {} {i} 2024-01-0{i} 12:00"),
    "decimal commas after spaces": rows("{} {} 0,{i}"),
    "decimal commas after semicolons": rows("{};{};0,{i}"),
    "decimal commas after commas": "from,to,weight\n" + rows("{},{},0,{i}"),
    "some weights": rows("{} {}", EDGES[:4]) + rows("{} {} 0.5", EDGES[4:]),
    "networkx attributes": rows("{} {} {{'weight': 1, 'kind': 'a b'}}"),
    "unknown header": "caller callee\n" + rows("{} {}"),
    "header with spaces": "From Node To Node\n" + rows("{} {}"),
    "letters as header": "u,v\n" + rows("{},{}"),
    "title": "My network, 2024 edition\n\n" + rows("{} {}"),
    "title and header": "Report;;\n;;\nA;B;W\n" + rows("{};{};1"),
    "comments": "# one\n% two\n// three\n" + rows("{} {} # why") + "#end\n",
    "remarks after commas": rows("{},{} # why"),
    "commented header": "#time\tsource\ttarget\n" + rows("10{i}\t{}\t{}"),
    "empty rows": rows("{},{}\n,\n"),
    "offset table": ",,\n" + rows(",{},{},"),
    "separator hint": "sep=;\n" + rows("{};{}"),
    "pandas index": ",source,target\n" + rows("{i},{},{}"),
    "pandas index and numbers": ",0,1\n" + rows("{i},{},{}"),
    "R row names": '"V1" "V2"\n' + rows('"1{i}" {} {}'),
    "columns in any order": "Weight,Target,Id,Source\n" + rows("1,{1},{i},{0}"),
    "lone count": "9\n" + rows("{} {}"),
    "count line": "7 9\n" + rows("{} {}"),
    "count line above weights": "7 9\n" + rows("{} {} 5"),
    "sizes of a matrix": "7 7 9\n" + rows("{} {}"),
    "count line with names": "n m\n7 9\n" + rows("{} {}"),
    "decimal commas in spaced ids": rows("{},0 {},0"),
    "colons": "1: 2\n2: 3\n3: 1 4\n4: 6\n5: 4 6\n6: 2\n7: 5\n",
    "arrows": rows("{} -> {}"),
    "fractions first": rows("0.{i}5 {} {}"),
    "id first": "id,a,b\n" + rows("{i},{},{}"),
    "dates first": rows("2024-01-1{i},{},{}"),
    "dates named from and to": "from,to,a,b\n" + rows("2024-01-1{i},2024-02-1{i},{},{}"),
    "seconds first": "when,who,whom\n" + rows("16000000{i}0,{},{}"),
    "weight first": "weight,a,b\n" + rows("7{i},{},{}"),
    "constant first": "study,sp1,sp2\n" + rows("web7,{},{}"),
    "R's names over dates": "V1,V2,V3\n" + rows("2024-01-1{i},{},{}"),
    "pandas numbers over weights": "0,1,2\n" + rows("{},{},0.{i}5"),
    "dashes": rows("{} -- {}"),
}
WORDS = {
    "plain": (rows("{} {}", NAMED), NAMED),
    "header": ("Node 1,Node 2\n" + rows("{},{}", NAMED), NAMED),
    "unknown header over weights": ("Boss,Staff,Years\n" + rows("{},{},{i}", NAMED), NAMED),
    "pandas numbers": ("0,1\n" + rows("{},{}", NAMED), NAMED),
    "title": ("Who knows whom\nfrom\tto\n" + rows("{}\t{}", NAMED), NAMED),
    "edge ids first": (rows("e{i},{},{}", NAMED), NAMED),
    "constant first": (rows("web7,{},{}", NAMED), NAMED),
    "pandas numbers over weights": ("0,1,2\n" + rows("{},{},1{i}", NAMED), NAMED),
    "header by its words": ("Predator,Prey\n" + rows("{},{}", NAMED), NAMED),
    "header by its case": ("giver,taker\n" + rows("{},{}", NAMED), NAMED),
    "header over a relation": ("head\trelation\ttail\n" + rows("{}\tr{i}\t{}", NAMED), NAMED),
    "ids beside names": (rows("{0},x{0},{1},x{1}", NAMED), NAMED),
    "types": (rows("{} {} friend", NAMED), NAMED),
    "relation between": (rows("{},knows,{}", NAMED), NAMED),
    "times before": ("start,end,person1,person2\n" + rows("1,2,{},{}", NAMED), NAMED),
    "lines in a remark": ("source,target,note\n" + rows('{},{},"a\nb, ""c"""', NAMED), NAMED),
    "no-break spaces": (rows("{}\xa0,{}", NAMED), NAMED),
    "spaces by tabs": (rows("{}\t{}", SPACED), SPACED),
    "spaces by commas": (rows("{}, {}", SPACED), SPACED),
    "spaces in quotes": (rows('"{}" "{}"', SPACED), SPACED),
    "spaces in single quotes": (rows("'{}' '{}'", SPACED), SPACED),
}


@pytest.mark.parametrize("name", INTEGERS)
def test_a_list_of_integers_reads_as_the_clean_file(name):
    graph = read(INTEGERS[name], directed=True)
    assert (edges_in(graph), graph.vertices) == (edge_set(EDGES, True), 7)
    assert graph.report.warnings == ()


@pytest.mark.parametrize("name", WORDS)
def test_a_list_of_words_reads_as_the_clean_file(name):
    text, edges = WORDS[name]
    graph = read(text, directed=True)
    assert (edges_in(graph), graph.vertices) == (edge_set(edges, True), 7)
    assert graph.report.warnings == ()


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize(
    "labels",
    [
        ["NA", "null", "None", "nan", "TRUE", "N/A", "inf"],
        ["007", "7", "07", "+7", "-0", "0", "0007"],
        ["1.1", "1.10", "1.2", "2.1", "2.10", "3.5", "1.100"],
        ["1E5", "100000", "2310009E13", "1e5", "0x10", "16", "1_6"],
        [10**17, -(10**17), -1, 0, 2**40, 5, 2**32 + 5],
        [str(2**64 + v) for v in range(7)],
        ["v1", "v2", "v3", "v4", "v5", "v6", "v7"],
        ["from", "to", "of", "the", "a", "in", "it"],
        ["#a", "#b", "#c", "#d", "#e", "#f", "#g"],
        [f"sp|P{v}|X{v}" for v in range(7)],
        ["Zoë", "Ω", "東京", "O'Neil", '5"', "a#b", "=1+1"],
    ],
    ids=lambda labels: str(labels[0]),
)
def test_labels_are_kept_as_they_were_written(labels, separator):
    edges = [(labels[u - 1], labels[v - 1]) for u, v in EDGES]
    graph = read(rows("{}" + separator + "{}", edges), directed=True)
    assert (list(graph.labels), edges_in(graph)) == (labels, edge_set(edges, True))


@pytest.mark.parametrize("text", ["1,000 2,000\n2,000 1,500\n", "1 000\t2 000\n2 000\t1 500\n"])
def test_marks_between_thousands_part_no_columns(text):
    assert [label[::2] for label in read(text).labels] == ["100", "200", "150"]


def test_windows_1252_is_read_and_noted():
    graph = read("Zoë,€uro\n€uro,Åsa\n".encode("cp1252"))
    assert list(graph.labels) == ["Zoë", "€uro", "Åsa"]
    assert "Windows-1252" in graph.report.notes[0]


def test_an_accent_composed_in_two_ways_is_one_vertex():
    assert list(read("Zoë a\nb Zoe\u0308\n").labels) == ["Zoë", "a", "b"]


def test_ignored_columns_are_named():
    assert "'weight'" in read("from,to,weight\n1,2,3\n").report.notes[-1]


@pytest.mark.parametrize(
    "text", ["", "\n\n", "# nothing\n% here", "source,target\n", "a,b,score\n", "\ufeff"]
)
def test_a_file_without_edges_is_an_empty_graph(text):
    assert read(text).vertices == 0


@pytest.mark.parametrize("columns", ["3,1", [3, 1], "c,a", ("C", " A "), ["c", 1]])
def test_columns_are_chosen_by_name_or_by_number_from_one(columns):
    graph = read("a,b,c\n" + rows("{1},x,{0}"), columns=columns, directed=True)
    assert edges_in(graph) == edge_set(EDGES, True)


@pytest.mark.parametrize("columns", ["0,1", "1", "1,1", "1,2,3", "1,9", "a,z", [1.5, 2], 3, "a,"])
def test_a_bad_choice_of_columns_is_refused(columns):
    with pytest.raises(InputError) as caught:
        read("a,b,c\n1,2,3\n", columns=columns)
    assert caught.value.field == "columns"


@pytest.mark.parametrize(
    ("text", "line", "remedy"),
    [
        (rows("{} {}") + "8\n", 10, "adjlist"),
        (rows("{},{}", NAMED) + "Total,,9\n", 10, "remove the line"),
        ("Ann Bob\nBob Cy\nNew York Cy\nCy Ann\n", 3, "quotes"),
        ("New York Cy\nAnn Bob\nBob Cy\nCy Ann\n", 1, "quotes"),
        (rows("{} {}", SPACED), 1, "quotes"),
        ("from,to\nAnn,Bob\nLee, Cy,Ann\n", 3, "quotes"),
        ("1 2 3 4\n2 3\n3 4 5\n4 5\n5 1\n", 1, "adjlist"),
        (rows("{} {}", LONG) + "1 2 3\n", 1001, "columns"),
        ("Id,Label\n1,Ann\n2,Bob\n", 2, "table of edges"),
        (rows("({}, {})"), 1, "brackets"),
        ("```\n" + rows("{},{}") + "```\n", 11, "Markdown"),
        (rows("{} 0.{i}5 0.5"), 1, "fractions"),
        ('a,b\n"c,d\ne,f\n"g",h\n', 2, "quote"),
        ("1000 5000\n" + rows("{} {}", LONG), 1, "cut off"),
        ("5 5 1\n1 2 3\n4 6 7\n", None, "format"),
        (
            ",a,b,c,d\na,0,1,1,0\nb,1,0,0,1\nc,1,1?,0,0\nd,0,1,0,0\n",
            4,
            "where a matrix has a number",
        ),
        (",a,b,c\na,0,1,1\nb,1,0,0,1\nc,1,1,0\n", 3, "as many"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else None,
)
def test_an_ambiguous_table_is_refused_with_its_line_and_a_remedy(text, line, remedy):
    with pytest.raises(InputError, match=remedy) as caught:
        read(text)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("text", "warning", "settled_by"),
    [
        ("Boss,Staff\n" + rows("{},{}", NAMED), "header", {"columns": "Boss,Staff"}),
        ("4 3\n0 1\n1 2\n2 3\n", "vertices and edges", {"format": "orca"}),
        ("4 3\n0 1\n1 2\n2 3\n", "vertices and edges", {"format": "edges"}),
        ("1 2 5\n2 3 6\n3 1 7\n", "square", {"format": "edges"}),
        (rows("10{i} {} {}"), "columns 2 and 3", {"columns": "2,3"}),
        ("1 2 3\n2 3\n3 4\n4 1 2\n", "third number", {"format": "adjlist"}),
        (rows("{} {}") + "1 3\n2 1\n", "both ways", {"directed": False}),
        (rows("{} {}") + "Total 9\n", "'Total'", None),
        (("from,to\n" + rows("{},{}", NAMED)) * 2, "also occur as labels", None),
        (rows("{},{}", NAMED) + "#1fan,Ann\n", "comment", None),
        ("# Nodes: 7 Edges: 20\n" + rows("{} {}"), "cut off", None),
        ("1.23457E+11,5\n5,6\n", "rounded", None),
        ("9 3\n" + rows("{} {}", NAMED), "a count", {"columns": "1,2"}),
        ("5 6\n0 1\n1 2\n2 3\n3 4\n", "cut off", {"format": "edges"}),
        ("1;1.000\n1.000;2\n", "two vertices", None),
        ("from,to\n#N/A,2\n" + rows("{},{}"), "Line 2", None),
        ("#REF!,2\n" + rows("{},{}"), "Line 1", None),
        ("Юля,Ann\n".encode("cp1251"), "Windows-1252", None),
        ("1 a\n1.0 b\na b\n", "two vertices", None),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else None,
)
def test_a_doubtful_reading_has_a_warning_that_an_option_settles(text, warning, settled_by):
    assert any(warning in text for text in read(text).report.warnings)
    if settled_by:
        assert read(text, **settled_by).report.warnings == ()


@pytest.mark.parametrize(
    "edges",
    [
        [(0, v) for v in range(1, 30)],
        [(v, v + 1) for v in range(1, 30)],
        [(v, v // 3) for v in range(1, 30)],
        [(v, 0) for v in range(1, 6)],
        [(1, v % 9 + 2) for v in range(600)] + [(2, 3)],
    ],
    ids=["star", "path", "tree", "small star", "a hub at the top"],
)
@pytest.mark.parametrize("more", ["1", "red 7", "3 1300000000"])
def test_a_column_that_counts_or_repeats_is_an_end_in_a_star_a_path_or_a_tree(edges, more):
    graph = read(rows("{} {} " + more, edges), directed=True)
    assert (edges_in(graph), graph.report.warnings) == (edge_set(edges, True), ())


def test_a_count_line_keeps_isolated_vertices():
    graph = read("9 3\n0 1\n1 2\n2 4\n")
    assert (list(graph.labels), graph.edges) == ([*range(9)], 3)


def test_a_first_edge_that_is_no_count_line_stays_an_edge():
    assert read("2 3\n0 1\n1 2\n2 7\n").edges == 4
    assert read("7 9\n" + rows("{} {}"), format="edges").edges == 10


def test_the_sides_of_a_konect_bipartite_graph_stay_apart():
    graph = read("% bip unweighted\n1 1\n1 2\n2 1\n")
    assert (graph.vertices, graph.edges, graph.report.self_loops_dropped) == (4, 3, 0)


def matrix(separator, header=None, labels=None, one="1", zero="0", order=range(1, 8)):
    lines = [] if header is None else [header]
    for u in order:
        cells = [one if (u, v) in EDGES else zero for v in range(1, 8)]
        lines.append(separator.join([str(labels[u])] * bool(labels) + cells if labels else cells))
    return "\n".join(lines)


FROM_ZERO = [(u - 1, v - 1) for u, v in EDGES]
NUMBERS = {v: v for v in NAMES}
HEADER = ",".join(NAMES.values())
MATRICES = {
    "bare": (matrix(" "), FROM_ZERO),
    "weights": (matrix(";", one="0,25", zero="0,0"), FROM_ZERO),
    "savetxt": (matrix(" ", one="1.0e+00", zero="0.0e+00"), FROM_ZERO),
    "title": (matrix(" ", "My matrix"), FROM_ZERO),
    "size first": (matrix(" ", "7"), FROM_ZERO),
    "numbered columns": (matrix(",", "0,1,2,3,4,5,6"), FROM_ZERO),
    "numbered both": (matrix(",", ",1,2,3,4,5,6,7", NUMBERS), EDGES),
    "numbered with a corner": (matrix(",", "id,1,2,3,4,5,6,7", NUMBERS), EDGES),
    "as R numbers": (matrix(" ", "X1 X2 X3 X4 X5 X6 X7", NUMBERS), EDGES),
    "header only": (matrix(",", HEADER), NAMED),
    "row labels only": (matrix(",", None, NAMES), NAMED),
    "both": (matrix(",", "," + HEADER, NAMES), NAMED),
    "corner and title": (matrix(",", "Title\n\nname," + HEADER, NAMES), NAMED),
    "no corner": (matrix(" ", HEADER.replace(",", " "), NAMES), NAMED),
    "empty zeros": (matrix(",", "," + HEADER, NAMES, zero=""), NAMED),
    "booleans": (matrix(",", "," + HEADER, NAMES, "TRUE", "FALSE"), NAMED),
    "rows in another order": (matrix(",", "," + HEADER, NAMES, order=[3, 1, 2, 7, 4, 6, 5]), NAMED),
}


@pytest.mark.parametrize("name", MATRICES)
def test_a_matrix_is_never_taken_for_an_edge_list(name):
    text, edges = MATRICES[name]
    graph = read(text)
    assert (graph.report.format, edges_in(graph)) == ("matrix", edge_set(edges, True))


def test_a_matrix_longer_than_the_sample_is_recognised():
    lines = ("0 " * v + "1 " + "0 " * (599 - v) for v in [*range(1, 600), 0])
    graph = read("\n".join(lines))
    assert (graph.report.format, graph.vertices, graph.edges) == ("matrix", 600, 600)
