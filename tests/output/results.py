"""Results made from chosen numbers, and a reader for the pages made of them."""

from html.parser import HTMLParser

import numpy as np

from subcensus.classes.catalog import all_classes
from subcensus.classes.graph_class import GraphClass


def sampled(k=4, directed=False, **changes):
    """A census in which each class is rarer and less sure than the one before."""
    codes = all_classes(k, directed).tolist()
    counts = np.geomspace(5e9, 50, len(codes))
    rows = []
    for code, count, error in zip(codes, counts, np.geomspace(0.001, 0.9, len(codes)), strict=True):
        shape = GraphClass(k, directed, code)
        rows.append(
            {"id": shape.id, "name": shape.name, "edges": shape.edges, "aliases": shape.aliases}
            | {"estimate": count, "low": count * (1 - error), "high": count * (1 + error)}
            | {"concentration": count / counts.sum(), "exact_count": None, "method": "esu"}
        )
    total = counts.sum()
    return {
        **{"status": "done", "stop_reason": "deadline", "elapsed": 1.98, "warnings": []},
        **{"k": k, "directed": directed, "exact": False, "confidence": 0.95, "seed": 1},
        "graph": {
            "vertices": 1000,
            "edges": 8000,
            "self_loops_dropped": 0,
            "duplicates_dropped": 2,
        },
        "total": {"estimate": total, "low": total * 0.99, "high": total * 1.01},
        "tasks": {"done": 61},
        "class_count": len(rows),
        "classes": rows,
    } | changes


def with_significance(result):
    for row, z in zip(result["classes"], np.linspace(-4, 11, result["class_count"]), strict=True):
        row |= {"null_mean": row["estimate"] / 2, "null_sd": 3.1, "z": z, "enrichment": 2.0}
        row |= {"p_over": 0.001, "p_under": 1.0, "q": 0.004 if abs(z) > 2 else 0.5}
    return result


class Page(HTMLParser):
    """`tags` holds each element's name and attributes, and `rows` the text of each table row."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.rows, self.text, self._cell = [], [], "", False
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self.rows[-1].append("")
            self._cell = True

    def handle_endtag(self, tag):
        self._cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._cell:
            self.rows[-1][-1] += data

    def column(self, title):
        return [row[self.rows[0].index(title)] for row in self.rows[1:]]

    def marks(self, *kinds):
        return [attrs for _, attrs in self.tags if attrs.get("class") in kinds]
