"""The real graphs and their reference counts, which are kept outside the project.

They are looked for in `SUBCENSUS_SHARED`, or else in the folder `shared` beside the checkout.
"""

import csv
import functools
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from subcensus.arrays import Ints
from subcensus.graph.graph import Graph, build_graph

SHARED = Path(os.environ.get("SUBCENSUS_SHARED") or Path(__file__).parents[2] / "shared")


def graph_path(name: str) -> Path:
    return SHARED / "graphs" / f"{name}.txt.gz"


@functools.cache
def edges_of(name: str) -> Ints:
    return np.loadtxt(graph_path(name), np.int64, ndmin=2)


@functools.cache
def real_graph(name: str, directed: bool = False) -> Graph:
    edges = edges_of(name)
    return build_graph(edges[:, 0], edges[:, 1], range(edges.max() + 1), directed=directed)


def is_directed(name: str) -> bool:
    with (SHARED / "graphs" / "index.tsv").open() as index:
        rows = {row["graph"]: row for row in csv.DictReader(index, delimiter="\t")}
    return rows[name]["directed"] == "yes"


def reference(name: str, k: int, directed: bool = False) -> dict[str, Any]:
    """`total`, `class_count` and, for all but the largest, `counts` by class id."""
    path = SHARED / "reference" / "counts" / f"{name}-{'d' if directed else 'u'}{k}.json"
    return json.loads(path.read_text())
