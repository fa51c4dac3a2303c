"""Generated graphs on which intervals are apt to fail, with their true counts.

A family is a function of its sizes, and gives blueprints, whose census has a closed form. `CASES`
has them at sizes at which no exact census fits a second, each with the classes it is made to test:

    for case in known_cases():
        result = subcensus.census(case.graph(), case.k, deadline=1)
        for class_id, count in case.counts().items(): ...
"""

import csv
import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.blueprints import Blueprint, Part, census_of, graph_of
from benchmarks.data import SHARED
from subcensus.classes.parse import parse_class
from subcensus.graph.graph import Graph, build_graph


def twin_hubs(shared: int, mates: int, copies: int = 1) -> list[Blueprint]:
    """Two linked hubs have `shared` common neighbours, and one is in a clique with `mates`."""
    parts = {"hub": Part(), "twin": Part(), "shared": Part(shared), "clique": Part(1, mates)}
    return [Blueprint(parts, "hub>twin hub>shared twin>shared clique>hub", copies)]


def sparse(most_leaves: int, copies: int) -> list[Blueprint]:
    """Trees: three hubs in a row, with every number of leaves up to the most."""
    links = "left>middle middle>right left>a b>middle right>c"
    hubs = {"left": Part(), "middle": Part(), "right": Part()}
    return [
        Blueprint(hubs | {"a": Part(leaves), "b": Part(leaves // 2), "c": Part(3)}, links, copies)
        for leaves in range(2, most_leaves + 1)
    ]


def clique_spot(size: int, leaves: int, copies: int = 1) -> list[Blueprint]:
    """A clique, one of whose vertices has leaves."""
    parts = {"gate": Part(), "clique": Part(1, size - 1), "leaves": Part(leaves)}
    return [Blueprint(parts, "gate>clique gate>leaves", copies)]


def biclique_spot(left: int, right: int, copies: int = 1) -> list[Blueprint]:
    return [Blueprint({"left": Part(left), "right": Part(right)}, "left>right", copies)]


def clustered_hubs(cliques: int, copies: int = 1) -> list[Blueprint]:
    """A hub whose neighbours form that many cliques each of 1, 2 and 5 vertices."""
    parts = {"hub": Part(), "a": Part(cliques), "b": Part(cliques, 2), "c": Part(cliques, 5)}
    return [Blueprint(parts, "hub>a b>hub hub>c", copies)]


def windmill(blades: int, copies: int = 1) -> list[Blueprint]:
    """Triangles that share one vertex."""
    return [Blueprint({"hub": Part(), "blades": Part(blades, 2)}, "hub>blades", copies)]


class KnownCase(NamedTuple):
    name: str  # with the direction and k, as in `twins-u6`
    k: int
    directed: bool
    graph: Callable[[], Graph]
    counts: Callable[[], dict[str, int]]  # of the classes that it is made to test, by id
    census: Callable[[], dict[str, int]]  # of every class whose count is known


def generated_case(name: str, blueprints: Sequence[Blueprint], *classes: str) -> KnownCase:
    """The classes are given by arcs, whose direction an undirected case ignores."""
    size = name.rsplit("-", 1)[1]
    k, directed = int(size[1:]), size[0] == "d"
    census = functools.cache(lambda: census_of(blueprints, k, directed))

    def counts() -> dict[str, int]:
        texts = [arcs if directed else arcs.replace(">", "-") for arcs in classes]
        ids = [parse_class(text, k, directed).id for text in texts]
        return {class_id: census()[class_id] for class_id in ids}

    graph = functools.cache(lambda: graph_of(blueprints, directed))
    return KnownCase(name, k, directed, graph, counts, census)


def arcs_between(sources: str, targets: str) -> str:
    """This and the next three write a class as arcs. Each letter is a vertex."""
    return "".join(f"{u}>{v} " for u in sources for v in targets)


def clique(vertices: str) -> str:
    return "".join(arcs_between(u, vertices[place + 1 :]) for place, u in enumerate(vertices))


def both_hubs(shared: str, mates: str) -> str:
    """Two linked hubs with these common neighbours. The first is in a clique with the mates."""
    return "h>t " + arcs_between("ht", shared) + clique(mates + "h")


def fan(*cliques: str) -> str:
    """A hub whose neighbours form these cliques."""
    return "".join(clique("h" + one) for one in cliques)


_TWINS = twin_hubs(8000, 24)
# The large twins hold about a quarter, or a tenth, of the classes with one shared neighbour.
_TWINS_QUARTER = twin_hubs(8000, 12) + twin_hubs(20, 20, copies=230)
_TWINS_TENTH = twin_hubs(3000, 12) + twin_hubs(20, 20, copies=260)
# One pair of hubs holds most of the classes with many shared neighbours, and many pairs the rest.
_TWIN_PAIRS = twin_hubs(3000, 3) + twin_hubs(500, 3, copies=60)
_CLIQUE = sparse(150, 6) + clique_spot(24, 10)
_CLIQUES = sparse(150, 6) + clique_spot(22, 10) + clique_spot(12, 3, copies=400)
_BICLIQUE = sparse(150, 6) + biclique_spot(12, 40)
_EGOS = [one for cliques in range(4, 80, 3) for one in clustered_hubs(cliques)]
_WINDMILL = sparse(150, 6) + windmill(60) + windmill(4, copies=500)
_LARGE_WINDMILL = windmill(5000) + windmill(20, copies=1000)

CASES = (
    generated_case("twins-u5", twin_hubs(30_000, 40), both_hubs("s", "ab")),
    generated_case("twins-u7", _TWINS, both_hubs("s", "abcd"), both_hubs("rs", "abc")),
    generated_case("twins-u9", _TWINS, both_hubs("rs", "abcde")),
    generated_case("twins-d6", _TWINS, both_hubs("s", "abc")),
    generated_case("twins-quarter-u6", _TWINS_QUARTER, both_hubs("s", "abc")),
    generated_case("twins-quarter-d6", _TWINS_QUARTER, both_hubs("s", "abc")),
    generated_case("twins-tenth-u6", _TWINS_TENTH, both_hubs("s", "abc")),
    generated_case("twin-pairs-u6", _TWIN_PAIRS, both_hubs("pqrs", "")),
    generated_case("twin-pairs-u8", _TWIN_PAIRS, both_hubs("nopqrs", "")),
    generated_case("clique-u7", _CLIQUE, clique("abcdefg"), clique("abcdef") + "a>x"),
    generated_case("clique-d7", _CLIQUE, clique("abcdefg"), clique("abcdef") + "a>x"),
    generated_case("cliques-u7", _CLIQUES, clique("abcdefg")),
    generated_case(
        "biclique-u8", _BICLIQUE, arcs_between("abcd", "wxyz"), arcs_between("ab", "uvwxyz")
    ),
    generated_case("biclique-d7", _BICLIQUE, arcs_between("abc", "wxyz")),
    generated_case("clustered-u8", _EGOS, fan(*"abcdefg"), fan("abc", *"defg")),
    generated_case("clustered-u10", _EGOS, fan("abc", *"defgij"), fan("ab", "cd", *"efgij")),
    generated_case("clustered-d7", _EGOS, fan(*"abcdef"), fan("abc", *"def")),
    generated_case("windmill-u7", _WINDMILL, fan("ab", "cd", "ef"), fan("ab", *"cdef")),
    generated_case("windmill-d7", _WINDMILL, fan("ab", "cd", "ef")),
    generated_case("large-windmill-u6", _LARGE_WINDMILL, fan("ab", "cd", "e"), fan("ab", *"cde")),
)


def hard_cases() -> list[KnownCase]:
    """The rows of `hard/index.tsv` among the real graphs; none where that is absent."""
    index = SHARED / "hard" / "index.tsv"
    if not index.exists():
        return []
    counts: dict[tuple[str, int], dict[str, int]] = {}
    for row in csv.DictReader(index.read_text().splitlines(), delimiter="\t"):
        class_id = parse_class(row["class"], int(row["k"]), False).id
        counts.setdefault((row["graph"], int(row["k"])), {})[class_id] = int(row["count"])
    return [
        KnownCase(f"{name}-u{k}", k, False, functools.partial(_hard, name), one.copy, one.copy)
        for (name, k), one in counts.items()
    ]


@functools.cache
def _hard(name: str) -> Graph:
    edges = np.loadtxt(SHARED / "hard" / f"{name}.txt.gz", np.int64)
    return build_graph(edges[:, 0], edges[:, 1], range(edges.max() + 1), directed=False)


def known_cases() -> list[KnownCase]:
    return [*CASES, *hard_cases()]
