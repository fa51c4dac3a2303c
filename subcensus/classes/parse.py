"""Classes as users write them."""

from typing import Any

from subcensus.classes.canonical import canonical_code
from subcensus.classes.codes import encode
from subcensus.classes.graph_class import GraphClass


def parse_class(spec: Any, k: int | None = None, directed: bool | None = None) -> GraphClass:
    """The class that an id stands for."""
    kind, number = spec.split("-")
    k, directed = int(kind[1:]), kind[0] == "d"
    edges = [divmod(bit, k) for bit in range(k * k) if int(number) >> bit & 1]
    return GraphClass(k, directed, canonical_code(encode(edges, directed), k, directed))


def parse_classes(specs: Any, k: int, directed: bool) -> list[GraphClass]:
    """The classes of a list, or of text with commas between them."""
    specs = specs.split(",") if isinstance(specs, str) else specs
    return [parse_class(spec, k, directed) for spec in specs]
