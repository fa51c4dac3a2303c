"""Small graphs written in every format, and what a graph that was read holds."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import networkx as nx
import numpy as np
import openpyxl

from subcensus.readers.load import read_graph
from tests.readers.writers import MORE_WRITERS, networkx_of

EDGES = [(1, 2), (2, 3), (3, 1), (3, 4), (5, 4), (4, 6), (6, 2), (7, 5), (5, 6)]
NAMES = dict(enumerate(["Ann", "Bob", "Cy", "Dee", "Eve", "Flo", "Gus"], 1))
NAMED = [(NAMES[u], NAMES[v]) for u, v in EDGES]


def edge_set(edges, directed=False):
    return {(u, v) if directed else frozenset((u, v)) for u, v in edges if u != v}


def edges_in(graph):
    """The edges by the user's labels, taken from the arrays that the kernels read."""
    labels = [graph.labels[place] for place in graph.origin.tolist()]
    offsets, neighbours, links = (array.tolist() for array in graph.csr)
    arcs = [
        (labels[u], labels[neighbours[entry]])
        for u in range(graph.vertices)
        for entry in range(offsets[u], offsets[u + 1])
        if links[entry] & 1
    ]
    return edge_set(arcs, graph.directed)


def read(text, **options):
    return read_graph(text.encode() if isinstance(text, str) else text, **options)


def rows(template, edges=EDGES):
    return "".join(template.format(u, v, i=i) + "\n" for i, (u, v) in enumerate(edges))


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets:
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def tarred(files):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


PACKERS = {
    "gz": lambda data: gzip.compress(data, mtime=0),
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": lambda data: zipped({"graph": data}),
    "tar": lambda data: tarred({"graph": data}),
    "tar.gz": lambda data: gzip.compress(tarred({"graph": data}), mtime=0),
}


def _by_networkx(generate):
    return lambda *graph: "\n".join(generate(networkx_of(*graph))) + "\n"


def _matrix(vertices, edges, directed):
    matrix = nx.to_numpy_array(networkx_of(vertices, edges, directed)).astype(int)
    table = [["", *range(1, vertices + 1)], *np.c_[1 : vertices + 1, matrix].tolist()]
    return "".join(",".join(map(str, row)) + "\n" for row in table)


def _mtx(vertices, edges, directed):
    kind = "general" if directed else "symmetric"
    banner = f"%%MatrixMarket matrix coordinate pattern {kind}\n"
    return f"{banner}{vertices} {vertices} {len(edges)}\n" + rows("{} {}", edges)


def _metis(vertices, edges, _directed):
    graph = networkx_of(vertices, [(u, v) for u, v in edges if u != v], False)
    lists = "".join(" ".join(map(str, graph[v])) + "\n" for v in graph)
    return f"{vertices} {graph.number_of_edges()}\n{lists}"


def _dimacs(vertices, edges, directed):
    return f"c sample\np edge {vertices} {len(edges)}\n" + rows("ea"[directed] + " {} {}", edges)


def _leda(vertices, edges, directed):
    names = "".join(f"|{{{v}}}|\n" for v in range(1, vertices + 1))
    head = f"LEDA.GRAPH\nstring\nint\n{-1 if directed else -2}\n{vertices}\n{names}{len(edges)}\n"
    return head + rows("{} {} 0 |{{}}|", edges)


def _dot(vertices, edges, directed):
    nodes = " ".join(map(str, range(1, vertices + 1)))
    links = rows("{} -> {};" if directed else "{} -- {};", edges)
    return f"{'di' * directed}graph G {{\n{nodes}\n{links}}}\n"


def _sif(vertices, edges, _directed):
    return rows("{}\tpp\t{}", edges) + "".join(f"{v}\n" for v in range(1, vertices + 1))


def _gephi(edges, directed):
    kind = "Directed" if directed else "Undirected"
    return [["Source", "Target", "Type"], *([u, v, kind] for u, v in edges)]


# Each takes the number of vertices, edges between 1 and that number, and the direction.
WRITERS = {
    "edges": lambda _, *graph: "".join("{},{},{}\n".format(*row) for row in _gephi(*graph)),
    "adjlist": _by_networkx(lambda graph: nx.generate_adjlist(graph)),
    "matrix": _matrix,
    "mtx": _mtx,
    "pajek": _by_networkx(nx.generate_pajek),
    "gml": _by_networkx(nx.generate_gml),
    "graphml": _by_networkx(nx.generate_graphml),
    "gexf": _by_networkx(nx.generate_gexf),
    "sif": _sif,
    "json": lambda *graph: json.dumps(nx.node_link_data(networkx_of(*graph)), indent=1),
    "metis": _metis,
    "dimacs": _dimacs,
    "leda": _leda,
    "dot": _dot,
    "xlsx": lambda _, *graph: workbook(("Sheet", _gephi(*graph))),
    "orca": lambda vertices, edges, _: f"{vertices} {len(edges)}\n" + rows("{} {}", edges),
    **MORE_WRITERS,
}
WITHOUT_DIRECTION = {"adjlist", "sif", "metis", "orca", "multiline", "tve"}


def written(format, vertices=7, edges=EDGES, directed=False):
    content = WRITERS[format](vertices, edges, directed)
    return content.encode() if isinstance(content, str) else content
