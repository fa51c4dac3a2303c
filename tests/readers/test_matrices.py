"""Matrices of one kind of vertex and of two, as text, sheets, frames and arrays."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from subcensus.errors import InputError
from tests.readers.advice import attempt, settled, suggestions
from tests.readers.samples import EDGES, NAMED, edge_set, edges_in, read, workbook

PLANTS, BEES = ["sage", "mint", "rue", "dill"], ["moth", "bee", "fly"]
VISITS = [[12, 0, 3], [0, 7, 7], [3, 12, 0], [0, 0, 25]]
WEB = [
    (p, b)
    for p, row in zip(PLANTS, VISITS, strict=True)
    for b, n in zip(BEES, row, strict=True)
    if n
]


def table(cell=lambda count: count, corner=("",)):
    body = ([plant, *map(cell, row)] for plant, row in zip(PLANTS, VISITS, strict=True))
    return [[*corner, *BEES], *body]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def with_totals(rows):
    rows = [[*rows[0], "Total"], *([*row, sum(row[1:])] for row in rows[1:])]
    return [*rows, ["Total", *np.sum([row[1:] for row in rows[1:]], axis=0).tolist()]]


TABLES = {
    "counts": table(),
    "ones": table(lambda count: int(count > 0)),
    "blank cells": table(lambda count: count or ""),
    "NA": table(lambda count: count or "NA"),
    "crosses": table(lambda count: "x" if count else ""),
    "shares": table(lambda count: count / 40),
    "a corner": table(corner=["Plant species"]),
    "no corner": table(corner=[]),
    "no corner and blank cells": table(lambda count: count or "", corner=[]),
    "a title": [["Visits in 2024", "", "", ""], *table()],
    "groups above": [["", "Night", "Day", ""], *table()],
    "groups beside": [
        [group, *row] for group, row in zip(["", "Herbs", "", "Weeds", ""], table(), strict=True)
    ],
    "families beside": [[name, *row] for name, row in zip(["", *"AABB"], table(), strict=True)],
    "numbers beside": [[n or "", *row] for n, row in enumerate(table())],
    "indented": [["", "", *row] for row in table()],
    "labels last": [[*row[1:], row[0]] for row in table(corner=["plant"])],
    "remarks beside": [[*row, word] for row, word in zip(table(), ["note", *"abca"], strict=True)],
    "a remark below": [*table(), ["Counted in June", "", "", ""]],
    "numbered headings": [["", "", *BEES], ["plant", "no", 1, 2, 3]]
    + [[row[0], n, *row[1:]] for n, row in enumerate(table()[1:], 1)],
    "totals": with_totals(table()),
}


@pytest.mark.parametrize("name", TABLES)
def test_an_incidence_matrix_joins_its_rows_to_its_columns_in_every_kind_of_table(name):
    rows = TABLES[name]
    sheet = workbook(("Web", [[cell if cell != "" else None for cell in row] for row in rows]))
    sources = [text(rows), text(rows, "\t"), text(rows, ";"), pd.read_csv(io.StringIO(text(rows)))]
    for source in sources + [sheet] * (name != "no corner and blank cells"):
        graph = read(source)
        assert (edges_in(graph), graph.vertices) == (edge_set(WEB), 7)
        assert (graph.directed, graph.report.warnings) == (False, ())


def test_a_square_matrix_with_other_labels_above_has_two_kinds_of_vertex():
    graph = read(text(table()[:4]))
    assert (edges_in(graph), graph.report.warnings) == (edge_set(WEB[:6]), ())


@pytest.mark.parametrize(
    ("source", "vertices", "edges"),
    [
        (",bee\nsage,3\nmint,0\nrue,1\n", 4, 2),
        ("plant,bee,fly\nsage,3,1\nmint,1,2\nrue,4,5\n", 5, 6),
        (",species1,species2\nsage,5,0\nmint,0,3\nrue,2,7\n", 5, 4),
        ("site,species1,species2,species3\nhill,1,0,2\nbog,0,3,1\n", 5, 4),
        ("land,2001,2002,2003\nPeru,0,4,1\nChad,2,0,0\n", 5, 3),
        (",bee,fly,ant\nsage,3,0,1\n", 4, 2),
    ],
    ids=["one column", "no zero", "two names", "three names", "years", "one row"],
)
def test_the_entries_of_a_narrow_matrix_are_never_vertices_in_silence(source, vertices, edges):
    assert settled(source, lambda g: (g.vertices, g.edges) == (vertices, edges)) is not None


@pytest.mark.parametrize("top", ["species,Apis,Bombus", ",Apis,,Bombus"])
def test_the_first_row_of_entries_is_never_skipped_as_a_heading(top):
    entries = np.array([[4, 3, 2], [1, 0, 0], [1, 0, 0], [0, 0, 1], [0, 1, 0]])
    entries = entries[:, : top.count(",")]
    lines = (f"Plant {'abcde'[at]}x,{','.join(map(str, row))}" for at, row in enumerate(entries))
    assert read("\n".join([top, *lines])).edges == np.count_nonzero(entries)


@pytest.mark.parametrize("letter", "PTWA")
def test_columns_in_a_series_are_no_attributes_of_edges_whatever_their_letter(letter):
    entries = [[1, 4, 1, 2], [1, 4, 0, 3], [2, 1, 1, 4], [1, 1, 2, 1], [2, 0, 2, 2], [1, 0, 2, 1]]
    index = pd.Index([f"Plant {name}x" for name in "abcdef"], name="species")
    frame = pd.DataFrame(entries, index, [f"{letter}{n}" for n in range(1, 5)])
    for source in (frame.to_csv(), frame, frame.reset_index()):
        graph = read(source)
        assert (graph.vertices, graph.edges, graph.report.warnings) == (10, 21, ())


def test_an_infinite_entry_of_an_incidence_matrix_gets_a_warning():
    assert "infinite" in read(",a,b,c\nw,inf,0,1\nx,0,1,0\ny,1,0,0\nz,0,0,1\n").report.warnings[0]


def test_a_frame_with_two_levels_of_labels_or_with_nan_for_zero_is_a_matrix():
    levels = pd.MultiIndex.from_product([["early", "late"], ["x", "y"]])
    assert ("b", "early y") in edges_in(
        read(pd.DataFrame(np.eye(3, 4), [*"abc"], levels), directed=True)
    )
    values = np.diag([2.0, 3, 4, 5], k=1)
    assert read(pd.DataFrame(values + values.T).replace(0, np.nan)).edges == 4


def test_asking_for_arcs_leads_them_from_rows_to_columns():
    assert edges_in(read(text(table()), directed=True)) == edge_set(WEB, True)


def test_names_that_take_two_columns_are_joined():
    graph = read(",,moth,bee,fly\nSalvia,alba,1,0,1\nSalvia,nigra,0,1,1\nMentha,alba,1,1,0\n")
    assert list(graph.labels)[:3] == ["Salvia alba", "Salvia nigra", "Mentha alba"]


@pytest.mark.parametrize(
    "source",
    [text(VISITS, " "), VISITS, np.array(VISITS), pd.DataFrame(VISITS), sparse.csr_array(VISITS)],
    ids=["text", "lists", "array", "frame", "sparse"],
)
def test_a_bare_matrix_that_is_not_square_may_be_cut_off_until_two_mode_says_not(source):
    assert "not square" in attempt(source)[1][0]
    options = settled(source, lambda graph: frozenset(["row 3", "column 2"]) in edges_in(graph))
    assert options["two_mode"]
    assert (read(source, **options).vertices, read(source, **options).edges) == (7, 7)
    with pytest.raises(InputError, match="square"):
        read(source, two_mode=False, format="matrix")


def test_two_mode_keeps_the_rows_and_columns_of_a_square_matrix_apart():
    for source in (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n", np.eye(3) + np.eye(3, k=2)):
        graph = read(source, two_mode=True)
        assert (graph.vertices, graph.edges, graph.directed) == (6, 4, False)


def test_a_cross_table_of_arcs_is_their_graph():
    arcs = pd.DataFrame(NAMED, columns=["a", "b"])
    cross = pd.crosstab(arcs.a, arcs.b)
    for source in (cross, cross.to_csv(), pd.crosstab(arcs.a, arcs.b, margins=True)):
        graph = read(source)
        assert (edges_in(graph), graph.report.warnings) == (edge_set(NAMED, True), ())


def test_a_cross_table_of_numbers_may_have_one_kind_of_vertex_or_two():
    cross = pd.crosstab(*np.array(EDGES).T)
    for source in (cross, cross.to_csv()):
        assert settled(source, lambda g: edges_in(g) == edge_set(EDGES, True))["two_mode"] is False
        assert settled(source, lambda g: (g.vertices, g.edges) == (13, 9))["two_mode"] is True


@pytest.mark.parametrize(
    ("source", "doubt", "vertices"),
    [
        (",a,b,c,d\na,0,1,1,0\nb,1,0,0,1\nc,1,0,0,1\n", "cut off", 4),
        (",ann,bo,cy\nann,0,1,1\nbo,1,0,0\nsy,1,0,0\n", "misspelt", 4),
        (",1,2,3\nann,0,1,1\nbo,1,0,0\ncy,1,0,0\n", "in order", 3),
        (",A.,B.,C.\nann,0,1,1\nbo,1,0,0\ncy,1,0,0\n", "symmetric", 3),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 10 else "",
)
def test_labels_that_nearly_agree_are_a_doubt_that_two_mode_settles(source, doubt, vertices):
    assert doubt in attempt(source)[1][0]
    assert settled(source, lambda graph: graph.vertices == vertices)["two_mode"] is False
    assert settled(source, lambda graph: graph.vertices >= 6)["two_mode"] is True


def test_the_first_row_of_a_symmetric_matrix_is_no_header_for_being_its_first_column():
    graph = read("0 14 18 30\n14 0 0 0\n18 0 0 27\n30 0 27 0\n")
    assert (list(graph.labels), graph.edges) == ([0, 1, 2, 3], 4)


def test_rows_and_columns_agree_whatever_their_case():
    graph = read(",Ann,Bo,Cy\nann,0,1,1\nbo,1,0,0\ncy,1,0,0\n")
    assert (list(graph.labels), graph.edges, graph.report.warnings) == (["ann", "bo", "cy"], 2, ())


def test_an_empty_row_without_a_label_keeps_its_place():
    for source in (
        "a,b,c,d\n,1,1,\n,,,\n,1,,1\n1,,,\n",
        "a,b,c,d\n0,1,1,0\n0,0,0,0\n0,1,0,1\n1,0,0,0\n",
    ):
        arcs = {("a", "b"), ("a", "c"), ("c", "b"), ("c", "d"), ("d", "a")}
        assert edges_in(read(source)) == edges_in(read(pd.read_csv(io.StringIO(source)))) == arcs


def test_a_matrix_with_a_bad_entry_is_not_sent_to_the_edge_list_reader():
    for source in (text(table()).replace("25", "2?"), text([*table(), ["leek", 1, 0, 0, 1]])):
        graph, messages = attempt(source)
        assert (graph, suggestions(messages)) == (None, [])


def test_a_table_of_vertices_is_no_graph_in_silence():
    assert attempt("name,height,mass,span\nann,1.7,61.5,1.6\nbo,1.8,80.5,1.9\ncy,1.6,55.5,1.5\n")[1]


def test_a_matrix_longer_than_the_sample_keeps_every_row():
    values = np.random.default_rng(1).integers(0, 3, (1500, 4))
    frame = pd.DataFrame(values, [f"site {n}" for n in range(1500)], ["ash", "elm", "fir", "oak"])
    for source in (frame, frame.to_csv()):
        graph = read(source)
        assert (graph.vertices, graph.edges) == (1504, np.count_nonzero(values))
