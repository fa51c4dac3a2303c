"""What other tools and papers call a class."""

import functools
from itertools import permutations

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.canonical import canonical_code, canonical_codes
from subcensus.classes.codes import encode, link_bits, row_offset
from subcensus.classes.names import named_edges
from subcensus.classes.triads import TRIAD_SIZE, disconnected_by_code

# Pržulj's graphlets from G1 on, each with its number in Read and Wilson's Atlas of Graphs.
GRAPHLETS = {
    3: {"3-path": 6, "triangle": 7},
    4: {"4-path": 14, "4-star": 13, "4-cycle": 16, "paw": 15, "diamond": 17, "4-clique": 18},
    5: {
        **{"5-path": 31, "fork": 30, "5-star": 29, "bull": 35, "tadpole": 36, "cricket": 34},
        **{"5-cycle": 38, "banner": 37, "dart": 40, "bowtie": 42, "kite": 41, "2x3-biclique": 44},
        **{"house": 43, "5-book": 46, "tailed-4-clique": 45, "gem": 47, "broken-wheel": 48},
        **{"capped-4-clique": 49, "5-wheel": 50, "near-5-clique": 51, "5-clique": 52},
    },
}
PRZULJ = {
    name: f"G{number}"
    for number, name in enumerate((name for size in GRAPHLETS.values() for name in size), 1)
}

# Holland and Leinhardt's codes: the numbers of mutual, one-way and empty pairs, then a letter.
TRIADS = {
    "3-out-star": "021D",
    "3-in-star": "021U",
    "3-path": "021C",
    "mutual-in": "111D",
    "mutual-out": "111U",
    "feed-forward-loop": "030T",
    "3-cycle": "030C",
    "mutual-3-path": "201",
    "regulated-mutual": "120D",
    "regulating-mutual": "120U",
    "mutual-cascade": "120C",
    "near-3-clique": "210",
    "3-clique": "300",
}

_IGRAPH_MAX_K_UNDIRECTED = 6
_IGRAPH_MAX_K_DIRECTED = 4


@functools.cache
def aliases_by_code(k: int, directed: bool) -> dict[int, dict[str, str | int]]:
    """The numbers that others give to classes. Past the smallest sizes there are none."""
    if k > (_IGRAPH_MAX_K_DIRECTED if directed else _IGRAPH_MAX_K_UNDIRECTED):
        return {}
    aliases: dict[int, dict[str, str | int]] = {
        code: {"igraph": number} for number, code in enumerate(_igraph_order(k, directed).tolist())
    }

    def code_of(name: str) -> int:
        return canonical_code(encode(named_edges(k, directed)[name], directed), k, directed)

    if not directed:
        for name, atlas in GRAPHLETS.get(k, {}).items():
            code = code_of(name)
            aliases[code] = {"przulj": PRZULJ[name], **aliases[code], "atlas": atlas}
    elif k == 3:
        for name, triad in TRIADS.items():
            code = code_of(name)
            aliases[code] = {"triad": triad, **aliases[code]}
        for code, (triad, _) in disconnected_by_code(k, directed).items():
            aliases[code] = {"triad": triad, **aliases[code]}
    return aliases


@functools.cache
def triads_in_order(directed: bool) -> list[int]:
    """The codes of all classes of three vertices, connected or not, in the standard order."""
    named = named_edges(TRIAD_SIZE, directed)
    edges = [named[name] for name in (TRIADS if directed else GRAPHLETS[TRIAD_SIZE])]
    connected = [canonical_code(encode(one, directed), TRIAD_SIZE, directed) for one in edges]
    return [*disconnected_by_code(TRIAD_SIZE, directed), *connected]


def _igraph_order(k: int, directed: bool) -> Ints:
    """All graphs of this size, connected or not, in the order of igraph's isomorphism classes.

    igraph numbers them as they first appear when counting through the adjacency matrices. For an
    undirected graph its bits are those of a code; arcs are ordered by target, then source.
    """
    codes = np.arange(1 << row_offset(k, link_bits(directed)))
    if directed:
        counted, codes = codes, np.zeros_like(codes)
        for bit, (target, source) in enumerate(permutations(range(k), 2)):
            codes |= (counted >> bit & 1) * encode([(source, target)], directed)
    classes, first_seen = np.unique(canonical_codes(codes, k, directed), return_index=True)
    return classes[np.argsort(first_seen)]
