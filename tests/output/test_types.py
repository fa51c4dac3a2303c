"""Typed results in a terminal, a notebook, a report and a spreadsheet."""

import csv
import io
import json
import re
from xml.etree import ElementTree

import pytest

import subcensus
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_class
from subcensus.cli import kinds
from subcensus.cli.rendering import render_table
from subcensus.output import wording
from subcensus.output.legend import drawing, drawing_with_legend, legend
from subcensus.output.text import graph_lines, occurrence_summary
from subcensus.output.type_wording import shape_total, type_label
from tests.output.results import Page
from tests.output.typed import AWKWARD, MARKUP, graph_with


@pytest.fixture(scope="module")
def signed():
    return graph_with(["gene", "protein"], ["+", "-"], directed=True)


@pytest.fixture(scope="module")
def census(signed):
    return subcensus.census(signed, k=3, exact=True)


@pytest.fixture(scope="module")
def awkward():
    return subcensus.census(graph_with(AWKWARD, AWKWARD), k=3, exact=True)


def table(result, top=None, kind=kinds.CENSUS):
    return "".join(render_table(kind, result, top))


def groups(text):
    """Each shape's heading, with its rows as cells by their titles."""
    for block in text.split("\n\n")[1:]:
        heading, *lines = block.splitlines()
        if lines:
            titles, *rows = (re.split(r" {2,}", line.strip()) for line in lines)
            yield heading, [dict(zip(titles, row, strict=True)) for row in rows]


def test_a_text_table_gives_each_vertex_and_edge_its_type_under_the_shape(census):
    text, seen = table(census), []
    assert text.splitlines()[1:3] == ["2 vertex types: gene, protein", "2 edge types: +, -"]
    for heading, rows in groups(text):
        for row in rows:
            one = census[row["id"]]
            assert heading.startswith(f"{one.name} {one.shape} (")
            assert [row[f"v{vertex}"] for vertex in range(3)] == one.vertex_types
            assert [row[f"{u}>{v}"] for u, v in one.edges] == one.edge_types
            assert row["count"] == f"{one.exact_count:,}"
            seen.append(one.id)
    assert sorted(seen) == sorted(one.id for one in census)
    assert len([*groups(text)]) == len({one.shape for one in census})


def test_a_shape_s_total_is_its_plain_count_however_few_rows_are_shown(census):
    plain = subcensus.census(graph_with(directed=True), k=3, exact=True)
    shown = [*groups(table(census, 5))]
    assert sum(len(rows) for _, rows in shown) == 5
    for heading, rows in shown:
        shape = heading.split()[1]
        assert f": {plain[shape].exact_count:,} occurrences (" in heading
        assert heading.endswith(f"{len(census.matching(shape))} typed classes, {len(rows)} shown")
    totals = census.to_dict(limit=0)["shapes"]
    counts = {one.id: one.exact_count for one in plain if one.exact_count}
    assert {shape: int(total["exact_count"]) for shape, total in totals.items()} == counts
    assert "shapes" not in plain.to_dict()


def test_an_estimated_total_has_the_interval_that_indexing_gives(signed):
    result = subcensus.census(signed, k=4, method="esu", fraction=0.02, max_tasks=12, seed=1)
    assert not result.exact
    for shape, total in result.to_dict(limit=0)["shapes"].items():
        summed = result[shape]
        assert [total[name] for name in ("estimate", "low", "high")] == [
            *(summed.estimate, summed.low, summed.high)
        ]


def test_a_total_of_part_of_a_shape_says_so(signed):
    result = subcensus.census(signed, k=3, exact=True, classes=["ffl::+.*.*", "3-path"])
    headings = {heading.split()[0]: heading for heading, _ in groups(table(result))}
    assert headings["feed-forward-loop"].endswith("; the shape may have others")
    assert headings["3-path"].endswith("typed classes")


def test_a_shape_beyond_the_most_frequent_claims_no_total(signed, monkeypatch):
    monkeypatch.setattr("subcensus.jobs.census.shapes.MOST_SHAPES", 1)
    result = subcensus.census(signed, k=3, exact=True).to_dict()
    assert [*result["shapes"]] == [subcensus.census(graph_with(directed=True), k=3).classes[0].id]
    rows = [row for row in result["classes"] if row["shape"] not in result["shapes"]][:1]
    assert shape_total(result, rows) == "1 typed class shown"


def test_an_empty_result_has_no_shapes():
    assert subcensus.census(graph_with(["a"]), k=3, deadline=1e-9).to_dict()["shapes"] == {}


def test_the_report_and_a_notebook_put_each_class_under_its_shape(census):
    for html, count in (subcensus.html_report(census.to_dict()), None), (census._repr_html_(), 30):
        page, placed, heading = Page(html), [], ""
        for cells in page.rows[1:]:
            if len(cells) == 1:
                (heading,) = cells
                continue
            one = census[cells[1].split()[-1]]
            assert heading.startswith(f"{one.name}: {census[one.shape].exact_count:,} occurrence")
            assert cells[1].split()[1:-1:2] == one.vertex_types + one.edge_types
            placed.append(one.id)
        assert sorted(placed) == sorted(one.id for one in census.classes[:count])
        assert "It has 2 vertex types: gene, protein." in page.text
        assert re.search(r"Vertex types gene protein Edge types \+ -", page.text)


def test_a_legend_of_many_types_has_those_that_are_drawn():
    result = subcensus.census(graph_with([f"kind {n}" for n in range(40)]), k=3, exact=True)
    rows = result.to_dict(limit=2)["classes"]
    named = re.findall("<bdi>(.*?)</bdi>", legend(result.overview(), rows))
    assert named == sorted({name for row in rows for name in row["vertex_types"]})


def test_a_type_looks_the_same_in_a_class_that_lacks_the_others(census):
    result = census.to_dict()
    looks = set()
    for row in result["classes"]:
        vertices = [*ElementTree.fromstring(drawing(result, row, 88))][-3:]
        looks |= set(zip(row["vertex_types"], (one.tag for one in vertices), strict=True))
    assert {(name, tag.partition("}")[2]) for name, tag in looks} == {
        *(("gene", "circle"), ("protein", "path"))
    }


def test_awkward_types_get_short_labels_that_differ():
    names = sorted([*AWKWARD, "", "*", "spaced"])
    labels = [type_label(name, names) for name in [None, *names]]
    assert len({label.strip() for label in labels}) == len(labels)
    assert all(label.isprintable() and 0 < len(label) <= 34 for label in labels)


def test_awkward_types_stay_text_in_a_terminal(awkward):
    lines = table(awkward).splitlines()
    lines += graph_lines(graph_with(AWKWARD, AWKWARD).summary().describe())
    assert all(line.isprintable() and len(line) < 260 for line in lines)
    text = "\n".join(lines)
    for label in (MARKUP, "転写因子", r"red\x1b[31m\x00\ttab\nline", "The ids are too long"):
        assert label in text
    assert re.search(r"\ntypes +13 edge types: ", text)


def test_awkward_types_stay_text_in_html_and_svg(awkward):
    result = awkward.to_dict()
    for html in subcensus.html_report(result), awkward._repr_html_():
        page = Page(html)
        assert not {tag for tag, _ in page.tags} & {"img", "script"}
        assert not any("onerror" in attributes for _, attributes in page.tags)
        assert MARKUP in page.text
        assert not re.search("[\x00\x1b\u202e]", html)
    for row in result["classes"][:50]:
        ElementTree.fromstring(drawing(result, row, 88))


@pytest.mark.parametrize("name", [*AWKWARD, "\ud800"], ids=lambda name: ascii(name[:12]))
def test_a_drawing_that_stands_alone_names_its_types(name):
    named = GraphClass(3, False, parse_class("triangle").code, (name, None, name), None)
    root = ElementTree.fromstring(drawing_with_legend(named).encode())
    assert [one.text for one in root.findall("{*}text")] == [type_label(name, [name]), "any"]


def test_no_type_starts_a_formula_in_csv_and_all_come_back_whole(awkward):
    rows = [*csv.DictReader(io.StringIO("".join(awkward.csv())))]
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())
    assert [json.loads(row["edge_types"]) for row in rows] == [one.edge_types for one in awkward]


def test_find_says_which_types_it_asked_for(signed):
    found = subcensus.find(signed, "ffl::+.*.-").overview()
    assert (
        "of feed-forward-loop (v0: any, v1: any, v2: any, 0>1: +, 0>2: any, 1>2: -), with"
        in occurrence_summary(found)
    )
    assert "loop, with" in occurrence_summary(subcensus.find(signed, "ffl").overview())


def test_typed_motifs_are_grouped_with_their_scores(signed):
    result = subcensus.motifs(signed, k=3, random=20, seed=1)
    text = table(result, 8, kinds.MOTIFS)
    assert "Against 20 random graphs with the same degrees toward every type;" in text
    first = wording.most_surprising(result.to_dict()["classes"], 1)[0]
    heading, titles, row = text.split("\n\n")[1].splitlines()[:3]
    assert first["shape"] in heading
    assert (titles.split()[-2:], row.split()[-1]) == (["enrichment", "id"], first["id"])
