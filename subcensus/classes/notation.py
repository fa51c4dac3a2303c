"""The ways to write a class, each read into a sketch: vertices and edges, not yet checked."""

import functools
import re
from collections.abc import Hashable, Iterable
from difflib import get_close_matches
from typing import NamedTuple

from subcensus.classes.aliases import GRAPHLETS, PRZULJ, TRIADS, aliases_by_code
from subcensus.classes.codes import MIN_K, decode, max_k
from subcensus.classes.names import named_edges
from subcensus.classes.spelling import Edge, read_graph6
from subcensus.classes.triads import DISCONNECTED, TRIAD_SIZE
from subcensus.errors import InputError

_ID = re.compile(r"([ud])(\d{1,2})-(\d{1,40})", re.ASCII | re.IGNORECASE)
_NUMBER = re.compile(r"\d{1,40}", re.ASCII)
_IGRAPH = re.compile(r"igraph[ :=-]?(\d{1,4})", re.ASCII | re.IGNORECASE)
_LINK = re.compile(r"\s*(<->|<>|->|<-|--|-|>|<)\s*")
_LABEL = re.compile(r"\w+")
_LONGEST_QUOTE = 60

_UNDIRECTED_TRIADS = {"201": "3-path", "300": "triangle"}


class Sketch(NamedTuple):
    k: int
    directed: bool
    edges: list[Edge]
    labels: tuple[Hashable, ...] = ()  # by vertex, if the user wrote the edges


def bad_class(spec: object, problem: str) -> InputError:
    quote = repr(spec)
    if len(quote) > _LONGEST_QUOTE:
        quote = quote[:_LONGEST_QUOTE] + "..."
    return InputError(f"the class {quote} {problem}", field="classes")


def read_pairs(spec: object, pairs: Iterable[tuple[Hashable, Hashable]], directed: bool) -> Sketch:
    numbers: dict[Hashable, int] = {}
    edges = [
        (numbers.setdefault(source, len(numbers)), numbers.setdefault(target, len(numbers)))
        for source, target in pairs
    ]
    if any(source == target for source, target in edges):
        raise bad_class(spec, "has a self-loop, and no class does; leave that edge out")
    return Sketch(len(numbers), directed, edges, tuple(numbers))


def read_text(text: str, k: int | None, directed: bool | None) -> Sketch:
    """`k` and `directed` settle what the text leaves open; the sketch may still differ."""
    if sketch := _named(text, k, directed):
        return sketch
    if match := _ID.fullmatch(text):
        return _numbered(text, int(match[3]), int(match[2]), match[1].lower() == "d")
    if k is not None and directed is not None:
        if _NUMBER.fullmatch(text) and not text.startswith("0"):
            return _numbered(text, int(text), k, directed)
        if match := _IGRAPH.fullmatch(text):
            for code, aliases in aliases_by_code(k, directed).items():
                if aliases["igraph"] == int(match[1]):
                    return Sketch(k, directed, decode(code, k, directed))
    if sketch := read_triad(text, directed) or _linked(text):
        return sketch
    if (packed := read_graph6(text)) and MIN_K <= packed[0] <= max_k(packed[1]):
        return Sketch(*packed)
    raise bad_class(text, f"is unknown; {_advice(text, k, directed)}")


def read_triad(text: object, directed: bool | None) -> Sketch | None:
    """A disconnected triad by its code or name, or an undirected one by its code.

    `102` is also the mfinder number of a connected class, which `read_text` prefers.
    """
    if not isinstance(text, str):
        return None
    if directed is False and text in _UNDIRECTED_TRIADS:
        return _named(_UNDIRECTED_TRIADS[text], None, False)
    for direction in (directed is not False, directed is False):
        for triad, name, edges in DISCONNECTED[direction]:
            if _key(text) in (triad, _key(name)):
                return Sketch(TRIAD_SIZE, direction, edges)
    return None


def _key(name: str) -> str:
    """Case and the marks between words do not matter, but `4-5` is not `45`."""
    return re.sub(r"(?<!\d)[\s_-]|[\s_-](?!\d)", "", name.lower())


@functools.cache
def _by_name(directed: bool) -> dict[str, Sketch]:
    known = {
        _key(name): Sketch(k, directed, edges)
        for k in range(MIN_K, max_k(directed) + 1)
        for name, edges in named_edges(k, directed).items()
    }
    if directed:
        return known | {_key(triad): known[_key(name)] for name, triad in TRIADS.items()}
    for size in GRAPHLETS.values():
        for name, atlas in size.items():
            known[_key(PRZULJ[name])] = known[f"atlas:{atlas}"] = known[_key(name)]
    return known | {"g0": Sketch(2, False, [(0, 1)])}


def _named(text: str, k: int | None, directed: bool | None) -> Sketch | None:
    """A name of the wanted direction comes first. `clique` takes its size from `k`."""
    for direction in (bool(directed), not directed):
        for name in (text, f"{k}-{text}"):
            if sketch := _by_name(direction).get(_key(name)):
                return sketch
    return None


def _numbered(text: str, number: int, k: int, directed: bool) -> Sketch:
    arcs = [divmod(bit, k) for bit in range(k * k) if number >> bit & 1]
    if number >> k * k:
        cause = f"its number has more bits than a {k} by {k} matrix"
    elif any(source == target for source, target in arcs):
        cause = f"as a {k} by {k} matrix its number has a self-loop"
    elif not directed and {arc[::-1] for arc in arcs} != set(arcs):
        cause = f"its number has a one-way arc, so it is directed (d{k}-{number})"
    else:
        return Sketch(k, directed, arcs)
    raise bad_class(text, f"is unknown: {cause}; check the id, or give a name or edges")


def _linked(text: str) -> Sketch | None:
    """Edges such as `0-1 1-2`, `a>b b<>c` or `a>b>c>a`. Among arcs, `a-b` goes both ways."""
    words = _LINK.sub(r"\1", text).replace(";", " ").split()
    chains = [_LINK.split(word) for word in words]
    if not all(len(chain) > 1 and all(map(_LABEL.fullmatch, chain[::2])) for chain in chains):
        return None
    if any(_ID.fullmatch(word) or _named(word, None, None) for word in words):
        raise bad_class(text, "is unknown; put commas between classes")
    directed = "<" in text or ">" in text
    # One word with hyphens is a misspelt name, unless it joins numbers or single letters.
    if len(words) == 1 and not directed and not re.fullmatch(r"[\d-]+|\w(-+\w)+", words[0]):
        return None
    pairs = []
    for chain in chains:
        for left, link, right in zip(chain[::2], chain[1::2], chain[2::2], strict=False):
            if link not in ("<", "<-"):
                pairs.append((left, right))
            if link not in (">", "->"):
                pairs.append((right, left))
    return read_pairs(text, pairs, directed) if pairs else None


def _advice(text: str, k: int | None, directed: bool | None) -> str:
    directed = bool(directed)
    sizes = range(MIN_K, max_k(directed) + 1)
    names = [name for size in sizes if k in (None, size) for name in named_edges(size, directed)]
    if close := get_close_matches(text.lower()[:_LONGEST_QUOTE], names, 3):
        return f"did you mean {' or '.join(close)}?"
    if directed:
        return (
            f"give a name such as {k or 3}-cycle, an id such as d3-38, a triad code such as 030T, "
            "or edges such as 'a>b b>c'"
        )
    return (
        f"give a name such as {k or 4}-clique, an id such as u3-238, a graphlet from G1 to G29, "
        "or edges such as 'a-b b-c'"
    )
