"""Whatever is written reads back, and whatever is done to a file ends in a graph or a message."""

import csv
import io
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subcensus.errors import InputError
from subcensus.options.table import FORMATS
from subcensus.readers.files.binary import BINARY_FORMATS
from subcensus.readers.tables.fields import Dialect, Splitter
from tests.graphs import random_edges
from tests.readers.samples import (
    EDGES,
    NAMED,
    PACKERS,
    WITHOUT_DIRECTION,
    WRITERS,
    edge_set,
    edges_in,
    read,
    rows,
    written,
)
from tests.readers.writers import FROM_ZERO

TEXT_FORMATS = [format for format in FORMATS if format not in ("xlsx", *BINARY_FORMATS)]
# Each reading of a .mat starts a process, so it has fewer tests, in test_arrays.py.
QUICK_FORMATS = [format for format in FORMATS if format != "mat"]
EDGE_TABLES = ("edges", "xlsx", "jsonl", "parquet")
SAVINGS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines around": lambda text: f"\n{text}\n \n".encode(),
    "trailing spaces": lambda text: text.replace("\n", " \n").encode(),
    "dos end mark": lambda text: text.encode() + b"\x1a",
}


def hint(format):
    return "sample.adjlist" if format == "adjlist" else None


def expected(format, edges=EDGES, directed=False):
    first = format in FROM_ZERO
    return edge_set([(u - first, v - first) for u, v in edges], directed)


class Trickle:
    """A file that cannot seek and gives a few bytes at a time, as a pipe may."""

    def __init__(self, data):
        self.file = io.BytesIO(data)

    def read(self, size):
        return self.file.read(min(size, 3))


def test_every_format_has_a_sample():
    assert set(WRITERS) == set(FORMATS)


@pytest.mark.parametrize("format", QUICK_FORMATS)
@settings(max_examples=15)
@given(st.integers(3, 12), st.integers(0, 40), st.booleans(), st.integers(0, 2**32))
def test_a_random_graph_reads_back(format, vertices, count, directed, seed):
    edges = [(u + 1, v + 1) for u, v in random_edges(vertices, count, seed)] + [(vertices, 1)]
    directed = directed and format != "metis"
    content = written(format, vertices, edges, directed)
    graph = read(content, format=format, directed=directed)
    assert edges_in(graph) == expected(format, edges, directed)
    used = {end for edge in edges for end in edge}
    listed = {vertex - (format in FROM_ZERO) for vertex in range(1, vertices + 1)}
    assert set(graph.labels) == (used if format in EDGE_TABLES else listed)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("format", FORMATS)
def test_the_format_and_direction_are_found_without_options(format, directed):
    graph = read(written(format, directed=directed), filename=hint(format))
    directed = directed and format not in WITHOUT_DIRECTION
    assert (graph.report.format, graph.directed, graph.report.warnings) == (format, directed, ())
    assert edges_in(graph) == expected(format, EDGES, directed)


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_format_survives_a_way_of_saving(saving):
    for format in TEXT_FORMATS:
        graph = read(Trickle(SAVINGS[saving](written(format).decode())), filename=hint(format))
        assert (graph.report.format, edges_in(graph)) == (format, expected(format))


@pytest.mark.parametrize("packer", PACKERS)
def test_every_format_reads_packed(packer):
    for format in FORMATS if packer == "gz" else QUICK_FORMATS:
        packed = PACKERS[packer](written(format))
        graph = read(Trickle(packed), format=format if hint(format) else None)
        assert (graph.report.format, edges_in(graph)) == (format, expected(format))


@pytest.mark.parametrize("format", [f for f in TEXT_FORMATS if f != "matrix"])
def test_nothing_is_lost_between_the_pieces_of_a_file(format, monkeypatch):
    edges = [(u + 1, v + 1) for u, v in random_edges(60, 300, 2)] + [(60, 1)]
    monkeypatch.setattr("subcensus.readers.files.stream.PIECE", 5)
    content = written(format, 60, edges).replace(b"\n", b"\r\n")
    assert edges_in(read(Trickle(content), format=format)) == expected(format, edges)


LETTERS = st.characters(exclude_categories=["C", "Z", "M"]) | st.sampled_from(" ,;\t\"'#%\n")
CELLS = st.text(LETTERS, min_size=1, max_size=6).map(lambda text: f"x{text}x")


@given(st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=8), st.sampled_from(",;\t|"))
def test_rows_are_split_as_the_csv_module_joins_them(table, separator):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator="\n").writerows(table)
    data = file.getvalue().encode()
    pieces = [data[start : start + 7] for start in range(0, len(data), 7)]
    assert [row.cells for row in Splitter(Dialect(ord(separator))).rows(pieces)] == table


@given(
    st.lists(CELLS, min_size=7, max_size=7, unique_by=str.casefold),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_any_labels_come_back_from_a_table_with_a_header(labels, separator, quoting):
    edges = [(labels[u - 1], labels[v - 1]) for u, v in EDGES]
    file = io.StringIO()
    csv.writer(file, delimiter=separator, quoting=quoting).writerows([("from", "to"), *edges])
    assert edges_in(read(file.getvalue())) == edge_set(edges)


DEBRIS = [
    *(b"", b"\n", b" ", b"\t", b",", b";", b'"', b"#", b"%", b"-", b"0", b"-1", b"1.5", b"\xff"),
    *(
        b"[",
        b"]",
        b"{",
        b"}",
        b"<",
        b">",
        b"*",
        b":",
        b"\\",
        b"9" * 25,
        b"1e999",
        b"\xc2\xb2",
        b"null",
    ),
]


def mutated(data, chance):
    for _ in range(chance.choice([1, 1, 2, 5])):
        start = chance.randrange(len(data) + 1)
        end = start + chance.choice([0, 0, 1, 1, 3, 20, len(data)])
        other = chance.randrange(len(data) + 1)
        fill = chance.choice([chance.choice(DEBRIS), data[other : other + 20], chance.randbytes(1)])
        data = data[:start] + chance.choice([fill, chance.choice(DEBRIS)]) + data[end:]
    return data


ORIGINALS = {
    **{format: written(format) for format in QUICK_FORMATS},
    **{name: pack(written("edges")) for name, pack in PACKERS.items()},
    "plain": rows("{} {}").encode(),
    "konect": ("% bip\n% 9 7 7\n" + rows("{} {} 1")).encode(),
    "titled": ("Title\n\nfrom;to;weight\n" + rows('"{}";{};0,5', NAMED)).encode(),
    "bare matrix": b"0 1 1 0\n1 0 0 1\n1 0 0 1\n0 1 1 0\n",
}


def read_mutants(name, seeds):
    for seed in seeds:
        chance = random.Random(f"{name} {seed}")
        data = mutated(ORIGINALS[name], chance)
        format = chance.choice(
            [None, None, name if name in FORMATS else None, chance.choice(FORMATS)]
        )
        columns = chance.choice([None] * 9 + ["2,3", "from,to"])
        try:
            graph = read(data, format=format, columns=columns, max_edges=1000, max_bytes=10**6)
        except InputError:
            continue
        except Exception as error:
            error.add_note(f"{format=} {columns=} {data=}")
            raise
        assert len(edges_in(graph)) == graph.edges, data
        assert len(set(graph.labels)) == graph.vertices, data


@pytest.mark.parametrize("name", ORIGINALS)
def test_a_mutated_file_gives_a_sound_graph_or_a_message(name):
    read_mutants(name, range(100))


@pytest.mark.slow
@pytest.mark.parametrize("name", ORIGINALS)
def test_many_more_mutated_files_do_too(name):
    read_mutants(name, range(100, 3000))
