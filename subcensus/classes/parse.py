"""Classes as users give them, checked against the size and direction of the census."""

import json
import re
from collections.abc import Iterable, Mapping
from itertools import groupby
from numbers import Integral
from typing import Any

import numpy as np

from subcensus.classes.canonical import canonical_code
from subcensus.classes.codes import MIN_K, encode, max_k
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.notation import Sketch, bad_class, read_pairs, read_text, read_triad
from subcensus.classes.triads import TRIAD_SIZE
from subcensus.classes.type_lists import Named, split_types, typed_class
from subcensus.errors import InputError

# Every arc of the largest class, with long labels, fits many times over.
_LONGEST_TEXT = 4000
_SHAPE_KEYS = {"shape", "edges"}
_ONE_EDGE = re.compile(r"(\d+|[a-z])\s*--?\s*(\d+|[a-z])|\w+\s*(<?-?>|<-?)\s*\w+", re.IGNORECASE)


def parse_class(
    spec: Any, k: int | None = None, directed: bool | None = None, *, connected: bool = True
) -> GraphClass:
    """The class that an id, a name, an alias, edges, or a row of a result stands for.

    >>> parse_class("a>b b>c a>c").name
    'feed-forward-loop'
    >>> parse_class("b>c a>b a>c::-.+.*").id
    'd3-38::+.*.-'

    Raises InputError if it is unknown or disconnected, or does not have the `k` or the direction
    given. Where `directed` is None, pairs and names such as `4-cycle` are undirected. Unless
    `connected`, it may be any triad.
    """
    spec = _plain(spec)
    named = _named(spec)
    triad = None if connected else read_triad(named.shape, directed)
    sketch = triad or _sketch(named.shape, k, directed)
    _check(spec, sketch, k, directed)
    if not _is_connected(sketch):
        _check_disconnected(spec, sketch, named, connected)
    code = encode(sketch.edges, sketch.directed)
    shape = GraphClass(sketch.k, sketch.directed, canonical_code(code, sketch.k, sketch.directed))
    return typed_class(shape, sketch, named, spec)


def parse_classes(
    specs: Any, k: int | None, directed: bool, *, connected: bool = True
) -> list[GraphClass]:
    """The classes of a list, or of text with commas between them: in order, each once."""
    classes = [parse_class(spec, k, directed, connected=connected) for spec in _listed(specs)]
    if not classes:
        raise InputError("classes is empty; name a class, or leave it out", field="classes")
    return list(dict.fromkeys(classes))


def _plain(spec: Any) -> Any:
    """Text, a list, or a pattern's mapping, from whichever object holds the class."""
    if isinstance(spec, Mapping) and "id" in spec:
        spec = spec["id"]
    elif isinstance(spec, Mapping) and not _SHAPE_KEYS.isdisjoint(spec):
        return spec
    elif isinstance(getattr(spec, "id", None), str):
        spec = spec.id
    if isinstance(spec, Integral) and not isinstance(spec, bool):
        # Python refuses to print a number of thousands of digits.
        return str(spec) if int(spec).bit_length() < _LONGEST_TEXT else hex(int(spec))
    if isinstance(spec, str):
        return _from_json(spec.strip())
    if isinstance(spec, np.ndarray):
        return spec.tolist()
    return list(spec) if isinstance(spec, Iterable) else spec


def _from_json(text: str) -> Any:
    """A form or a command line can hold a list only as JSON."""
    if not text.startswith(("[", '{"')):
        return text
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise bad_class(text, "is not valid JSON; write edges as [[0, 1], [1, 2]]") from None


def _listed(specs: Any) -> list[Any]:
    specs = _plain(specs)
    if isinstance(specs, list):
        specs = [*map(_plain, specs)]
        return [specs] if specs and all(map(_is_pair, specs)) else specs
    if not isinstance(specs, str):
        return [specs]
    # One edge is never a class, so the commas of `0-1,1-2` lie inside one.
    pieces = filter(None, map(str.strip, specs.split(",")))
    listed: list[str] = []
    for are_edges, run in groupby(pieces, lambda piece: bool(_ONE_EDGE.fullmatch(piece))):
        texts = list(run)
        listed += [" ".join(texts)] if are_edges else texts
    return listed


def _is_pair(edge: Any) -> bool:
    return (
        isinstance(edge, list | tuple | np.ndarray)
        and len(edge) == 2
        and all(isinstance(end, str | Integral) for end in edge)
    )


def _named(spec: Any) -> Named:
    if isinstance(spec, Mapping):
        if unknown := spec.keys() - {*_SHAPE_KEYS, "vertex_types", "edge_types"}:
            keys = "shape or edges, vertex_types and edge_types"
            raise bad_class(spec, f"has the key {min(map(str, unknown))!r}; the keys are {keys}")
        if spec.keys() >= _SHAPE_KEYS:
            raise bad_class(spec, "has both a shape and edges; give one of them")
        shape = spec["edges"] if "edges" in spec else spec["shape"]
        return Named(_plain(shape), spec.get("vertex_types"), spec.get("edge_types"))
    return split_types(spec) if isinstance(spec, str) else Named(spec, None, None)


def _sketch(spec: Any, k: int | None, directed: bool | None) -> Sketch:
    if isinstance(spec, str) and len(spec) <= _LONGEST_TEXT:
        return read_text(" ".join(spec.replace(",", " ").split()), k, directed)
    if isinstance(spec, list) and spec and all(map(_is_pair, spec)):
        return read_pairs(spec, spec, bool(directed))
    raise bad_class(spec, "is unknown; give a name, an id, or edges such as [[0, 1], [1, 2]]")


def _check(spec: Any, sketch: Sketch, k: int | None, directed: bool | None) -> None:
    if directed is not None and sketch.directed != directed:
        raise bad_class(
            spec,
            "is directed, and the graph is undirected; read the graph as directed, or give an "
            "undirected class, with edges such as 'a-b b-c'"
            if sketch.directed
            else "is undirected, and the graph is directed; read the graph as undirected, or give "
            "a directed class, with arcs such as 'a>b b<>c'",
        )
    most = max_k(sketch.directed)
    if not MIN_K <= sketch.k <= most:
        raise bad_class(spec, f"has {sketch.k} vertices; give one of size {MIN_K} to {most}")
    if k is not None and sketch.k != k:
        raise bad_class(
            spec, f"has {sketch.k} vertices, and k is {k}; use k={sketch.k} or a class of size {k}"
        )


def _check_disconnected(spec: Any, sketch: Sketch, named: Named, connected: bool) -> None:
    if sketch.k != TRIAD_SIZE or named.vertex_types or named.edge_types:
        raise bad_class(spec, "is disconnected; only connected classes are counted")
    if connected:
        raise bad_class(
            spec,
            "is disconnected; only connected classes are counted, unless a census is given "
            "connected=False (--disconnected)",
        )


def _is_connected(sketch: Sketch) -> bool:
    reached = {0}
    for _ in range(sketch.k):
        reached |= {end for edge in sketch.edges if not reached.isdisjoint(edge) for end in edge}
    return len(reached) == sketch.k
