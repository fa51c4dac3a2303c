"""A file that goes on without adding to its graph is refused, in every format."""

import pytest

from subcensus.errors import TooLargeError
from tests.readers.samples import read, written
from tests.readers.test_limits import Endless

FILLERS = {
    "gml keys": (b"graph [ ", b"a 1 "),
    "gml comments": (b"graph [ ", b"#\n"),
    "gml graphs": (b"", b"graph [ ] "),
    "dot semicolons": (b"graph { ", b";"),
    "dot one vertex": (b"graph { ", b"a "),
    "dot comments": (b"graph { ", b"/**/"),
    "xml tags": (b"<graphml><graph>", b"<a/>"),
    "xml one node": (b"<gexf><graph><nodes>", b'<node id="1"/>'),
    "json keys": (b'{"nodes": [], ', b'"a":1,'),
    "json rows": (b"[", b"[],"),
    "json lines": (b'{"a": 1}\n', b"{}\n"),
    "cx aspect": (b'[{"metaData": [', b"0,"),
    "pajek one vertex": (b"*Vertices 2\n", b"1\n"),
    "pajek sections": (b"*Vertices 2\n", b"*Arcs\n"),
    "pajek zeros": (b"*Vertices 90000\n*Matrix\n", b"0 " * 500 + b"\n"),
    "metis comments": (b"3 2\n2\n1 3\n2\n", b"%\n"),
    "dl header": (b"dl n=2\n", b"x\n"),
    "dl zeros": (b"dl n=90000 data:\n", b"0\n"),
    "multiline one vertex": (b"a 1\nb {}\n", b"a 0\n"),
    "tve titles": (b"t # 0\nv 0 1\n", b"t\n"),
    "graph6 graphs": (b"", b"A_\n"),
    "extended sif": (
        b"PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\na\tx\tb\nPARTICIPANT\tPARTICIPANT_TYPE\n",
        b"a\n",
    ),
}
SEVERAL = ("gml graphs", "tve titles", "graph6 graphs")


@pytest.mark.parametrize("name", FILLERS)
def test_endless_filler_is_refused(name, monkeypatch):
    monkeypatch.setattr("subcensus.readers.files.effort._FEWEST_FREE_STEPS", 5000)
    options = {"part": "last"} if name in SEVERAL else {}
    options |= {"format": "metis"} if "metis" in name else {}
    with pytest.raises(TooLargeError, match="max_edges"):
        read(Endless(*FILLERS[name]), max_edges=1000, **options)


@pytest.mark.parametrize(("format", "comment"), [("gml", b"# x\n"), ("dot", b"// x\n")])
def test_a_million_comments_cost_few_steps(format, comment):
    first, rest = written(format).split(b"\n", 1)
    assert read(first + b"\n" + comment * 10**6 + rest, max_edges=1000).edges == 9


def test_each_edge_allows_for_its_attributes():
    edges = "".join(f"edge [ source 0 target {v} {'a 1 ' * 40}]\n" for v in range(1, 4001))
    assert read(f"graph [ {edges} ]", max_edges=4000).edges == 4000


@pytest.mark.parametrize("text", [":~~~~~~~~", "dl n=999999999999 format=el1 data:\n1 2"])
def test_a_header_cannot_claim_vertices(text):
    with pytest.raises(TooLargeError):
        read(text)
