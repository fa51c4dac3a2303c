"""Input that is too large, or is made to cost much more than its size, is refused early."""

import gzip
import io
import sys
import tarfile
import tracemalloc
import zipfile
from itertools import count

import pytest

from subcensus.errors import InputError, TooLargeError
from subcensus.options.table import FORMATS
from subcensus.readers.limits import MAX_PIECE, Limits
from tests.readers.samples import EDGES, PACKERS, read, tarred, workbook, written, zipped

HUGE = 10**12
MEGABYTE = 10**6


class Endless:
    def __init__(self, start, repeated):
        self.start, self.block = start, repeated * (2**16 // len(repeated) + 1)
        self.given = 0

    def read(self, _size):
        piece, self.start = self.start or self.block, b""
        self.given += len(piece)
        assert self.given < 5 * MAX_PIECE, "the reader should have stopped long ago"
        return piece


def peak_while_refused(source, error=TooLargeError, **options):
    read(b"a b\n")
    tracemalloc.start()
    try:
        with pytest.raises(error):
            read(source, **options)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_reads_up_to_the_limits_and_no_further(format):
    content, edges = written(format, directed=True), len(EDGES)
    assert read(content, format=format, max_edges=edges).edges == edges
    with pytest.raises(TooLargeError, match="max_edges"):
        read(content, format=format, max_edges=edges - 1)
    with pytest.raises(TooLargeError, match="max_bytes"):
        read(content, format=format, max_bytes=len(content) - 1)


def test_limits_come_from_arguments_then_the_environment(monkeypatch):
    monkeypatch.delenv("SUBCENSUS_MAX_EDGES", raising=False)
    monkeypatch.delenv("SUBCENSUS_MAX_BYTES", raising=False)
    assert Limits.of(None, None) == Limits(100_000_000, 4_000_000_000)
    monkeypatch.setenv("SUBCENSUS_MAX_EDGES", "5e3")
    monkeypatch.setenv("SUBCENSUS_MAX_BYTES", "70")
    assert (Limits.of(None, None), Limits.of(1, 2)) == (Limits(5000, 70), Limits(1, 2))
    monkeypatch.setenv("SUBCENSUS_MAX_BYTES", "lots")
    with pytest.raises(InputError, match="SUBCENSUS_MAX_BYTES"):
        read(b"")


@pytest.mark.parametrize("packer", PACKERS)
def test_a_bomb_is_refused_without_being_unpacked(packer):
    bomb = PACKERS[packer](b"1 2\n" * 300 + b"\n" * 12 * MEGABYTE)
    assert peak_while_refused(bomb, max_bytes=MEGABYTE // 2) < 10 * MEGABYTE


@pytest.mark.parametrize("content", [b"1 2\n" * 1000, b"\n" * 1000, b""], ids=len)
def test_an_archive_without_end_is_refused(content):
    with pytest.raises(TooLargeError):
        read(Endless(b"", gzip.compress(content)), max_bytes=MEGABYTE // 2)


@pytest.mark.parametrize("skipped", [b"#\n", b"# why\n", b"\n", b" \t\n", b",\n"], ids=repr)
@pytest.mark.parametrize("start", [b"", b"1,2\n" * 600, b"a: b c\nb: c\n"], ids=len)
def test_endless_skipped_lines_are_refused_at_their_limit(start, skipped, monkeypatch):
    monkeypatch.setattr("subcensus.readers.limits.MAX_SKIPPED", MEGABYTE)
    with pytest.raises(InputError):
        read(Endless(start, skipped))


@pytest.mark.parametrize("format", ["edges", "matrix", "adjlist", "sif", "pajek", "leda", "mtx"])
@pytest.mark.parametrize("before", [True, False])
def test_a_skipped_line_costs_no_step_of_python(format, before):
    text = written(format)
    first, _, rest = text.partition(b"\n")
    read(text, format=format)

    def steps_with(comments):
        padded = comments + text if before and format != "mtx" else first + b"\n" + comments + rest
        steps = count()
        sys.settrace(tracer := lambda *_: (next(steps), tracer)[1])
        try:
            assert read(padded, format=format).edges == len(EDGES)
        finally:
            sys.settrace(None)
        return next(steps)

    fewer, more = (steps_with(b"# why\n\n" * lines) for lines in (100_000, 500_000))
    assert more - fewer < 4000


def test_lines_are_numbered_past_long_comments():
    with pytest.raises(InputError) as caught:
        read(b"# Directed\n" + b"#\n" * MEGABYTE + b"from,to\na,b\nc\n")
    assert caught.value.line == MEGABYTE + 4
    assert read(b"# Directed\n" + b"#\n" * MEGABYTE + b"from,to\na,b\n").directed


@pytest.mark.parametrize(("start", "format"), [(b"a b\n", "adjlist"), (b"a pp b\n", "sif")])
def test_endless_lines_that_add_nothing_are_refused(start, format):
    with pytest.raises(TooLargeError):
        read(Endless(start, b"a\n"), format=format, max_edges=1000)


def test_endless_edges_are_refused_at_the_limit():
    source = Endless(b"", b"1 2\n")
    with pytest.raises(TooLargeError, match="max_edges"):
        read(source, max_edges=1000)
    assert source.given < MEGABYTE


def test_archives_inside_archives_have_a_limit():
    content = b"1 2\n"
    for _ in range(6):
        content = gzip.compress(content)
    with pytest.raises(InputError, match="layers"):
        read(content)


@pytest.mark.parametrize("vertices", [HUGE, 10**29, 150_000_000])
@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("pajek", '*Vertices {n}\n1 "a"\n*Edges\n1 2\n'),
        ("mtx", "%%MatrixMarket matrix coordinate pattern general\n{n} {n} 1\n1 2\n"),
        ("mtx", "%%MatrixMarket matrix coordinate pattern general\n2 {n} 1\n1 2\n"),
        ("dimacs", "p edge {n} 1\ne 1 2\n"),
        ("metis", "{n} 1\n2\n1\n"),
        ("orca", "{n} 1\n0 1\n"),
    ],
)
def test_a_header_cannot_claim_memory(format, text, vertices):
    assert peak_while_refused(text.format(n=vertices), format=format) < MEGABYTE


@pytest.mark.parametrize(
    "start",
    [
        b"",
        b"1 2\n" * 600,
        b"1,2\n" * 600 + b'"\n',
        b"*Vertices 2\n",
        b'graph [ x "',
        b"graph { ",
        b'{"edges": ["',
        b'<graphml a="',
        b"<graphml><!--",
    ],
    ids=lambda start: str(start[-9:]),
)
def test_an_endless_line_is_refused_in_bounded_memory(start):
    assert peak_while_refused(Endless(start, b"x")) < 10 * MAX_PIECE


@pytest.mark.parametrize(
    ("start", "repeated"),
    [
        (b"<graphml>", b"<a>"),
        (b"graph [ ", b"a [ "),
        (b"graph { ", b"{"),
        (b'{"edges": ', b"["),
        (b"", b'{"graph":'),
    ],
)
def test_deep_nesting_is_refused(start, repeated):
    with pytest.raises(InputError, match="nested"):
        read(Endless(start, repeated))


def test_a_short_dot_file_cannot_make_a_huge_graph():
    group = "{" + " ".join(f"v{v}" for v in range(2000)) + "}"
    assert peak_while_refused(f"graph {{ {group} -- {group} }}", max_edges=MEGABYTE) < 2 * MEGABYTE


def test_a_subgraph_cannot_be_named_again_without_end():
    group = " ".join(f"v{v}" for v in range(100))
    with pytest.raises(TooLargeError):
        read(
            Endless(f"graph {{ subgraph s {{ {group} }}".encode(), b" subgraph s;"), max_edges=9999
        )


ENTITIES = '<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]>'


def test_xml_entities_are_refused():
    with pytest.raises(InputError, match="entities"):
        read(ENTITIES + '<graphml><graph><node id="&b;"/></graph></graphml>')


def edited_workbook(old, new):
    with zipfile.ZipFile(io.BytesIO(workbook(("Sheet", EDGES)))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    assert old in parts[sheet]
    return zipped(parts | {sheet: parts[sheet].replace(old, new)})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<worksheet", ENTITIES.encode() + b"<worksheet", "entities"),
        (b"<sheetData>", b"<sheetData>" + b"<a>" * 200, "nested"),
        (b'<row r="9"', b'<row r="999999999999"', "too large"),
    ],
    ids=["entities", "nesting", "far row"],
)
def test_a_workbook_gets_the_same_checks(old, new, message):
    with pytest.raises(InputError, match=message):
        read(edited_workbook(old, new))


def test_a_tar_header_cannot_claim_memory():
    with pytest.raises(InputError, match="too long"):
        read(tarred({"x" * 100_000: b"1 2\n"}))


def test_no_path_named_in_a_file_is_opened(tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("1 2\n")
    touched = []
    sys.addaudithook(
        lambda event, args: event == "open" and args[0] == str(other) and touched.append(args)
    )
    link = tarfile.TarInfo("graph.txt")
    link.type, link.linkname = tarfile.SYMTYPE, str(other)
    with pytest.raises(InputError, match="no graph"):
        read(link.tobuf() + bytes(1024))
    with pytest.raises(InputError, match="entities"):
        read(f'<!DOCTYPE x [<!ENTITY e SYSTEM "{other}">]><graphml>&e;</graphml>')
    for text in (
        f'<!DOCTYPE graphml SYSTEM "{other}"><graphml><graph>'
        f'<locator href="{other}"/></graph></graphml>',
        f'graph {{ a [image="{other}"] }}',
        zipped({str(other): b""}),
    ):
        assert read(text).edges == 0
    assert not touched
    assert other.read_text() == "1 2\n"
    assert touched
