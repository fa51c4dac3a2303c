"""Graphs written in the formats that hold arrays, rows, or what Cytoscape and UCINET save."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

# The formats whose vertices are numbered from 0.
FROM_ZERO = {"graph6", "npy", "npz"}


def saved(save, *values, **options):
    file = io.BytesIO()
    save(file, *values, **options)
    return file.getvalue()


def networkx_of(vertices, edges, directed):
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(range(1, vertices + 1))
    graph.add_edges_from(edges)
    return graph


def matrix_of(vertices, edges, directed):
    return nx.to_numpy_array(networkx_of(vertices, edges, directed), dtype=int)


def digraph6(matrix):
    """NetworkX has no writer for it."""
    size = len(matrix)
    bits = (f"{size:06b}" if size < 63 else f"{63:06b}{size:018b}") + "".join(map(str, matrix.flat))
    sextets = (bits[at : at + 6].ljust(6, "0") for at in range(0, len(bits), 6))
    return "&" + "".join(chr(63 + int(sextet, 2)) for sextet in sextets) + "\n"


def _graph6(vertices, edges, directed):
    edges = [(u, v) for u, v in edges if u != v]
    if directed:
        return digraph6(matrix_of(vertices, edges, True))
    return nx.to_graph6_bytes(networkx_of(vertices, edges, False), header=False)


def _tve(vertices, edges, _directed):
    lines = [f"t {vertices} {len(edges)}", *(f"v {v} 0" for v in range(1, vertices + 1))]
    return "\n".join([*lines, *(f"e {u} {v}" for u, v in edges)]) + "\n"


def _cx(vertices, edges, directed):
    said = [
        {"po": 100 + at, "n": "directed", "v": json.dumps(directed)} for at in range(len(edges))
    ]
    aspects = {
        "numberVerification": [{"longNumber": 2**48 - 1}],
        "nodes": [{"@id": 10 * v, "n": str(v)} for v in range(1, vertices + 1)],
        "edges": [{"@id": 100 + at, "s": 10 * u, "t": 10 * v} for at, (u, v) in enumerate(edges)],
        "edgeAttributes": said,
    }
    return json.dumps([{name: aspect} for name, aspect in aspects.items()], indent=1)


def _xgmml(vertices, edges, directed):
    lines = [f'<graph label="G" directed="{int(directed)}" xmlns="http://www.cs.rpi.edu/XGMML">']
    lines += [f'<node id="-{v}" label="{v}"/>' for v in range(1, vertices + 1)]
    lines += [f'<edge source="-{u}" target="-{v}"/>' for u, v in edges]
    return "\n".join([*lines, "</graph>\n"])


def _dl(vertices, edges, directed):
    rows = (" ".join(map(str, row)) + "\n" for row in matrix_of(vertices, edges, directed))
    return f"dl n={vertices}\nformat = fullmatrix\ndata:\n" + "".join(rows)


def _frame(edges, directed):
    frame = pd.DataFrame(edges, columns=["Source", "Target"])
    return frame.assign(Type="Directed" if directed else "Undirected")


def _sparse(*graph):
    return scipy.sparse.csr_array(matrix_of(*graph))


MORE_WRITERS = {
    "graph6": _graph6,
    "multiline": lambda *graph: (
        "\n".join(nx.generate_multiline_adjlist(networkx_of(*graph))) + "\n"
    ),
    "tve": _tve,
    "cx": _cx,
    "xgmml": _xgmml,
    "dl": _dl,
    "jsonl": lambda _, *graph: _frame(*graph).to_json(orient="records", lines=True),
    "npy": lambda *graph: saved(np.save, matrix_of(*graph).astype(np.int8)),
    "npz": lambda *graph: saved(scipy.sparse.save_npz, _sparse(*graph)),
    "mat": lambda *graph: saved(scipy.io.savemat, {"A": _sparse(*graph)}),
    "parquet": lambda _, *graph: _frame(*graph).to_parquet(),
}
