"""The ways to lay one small undirected graph exactly over another, by backtracking."""

from collections.abc import Iterator, Sequence


def isomorphisms(
    source: Sequence[int], target: Sequence[int], preferred: Sequence[int] | None = None
) -> Iterator[tuple[int, ...]]:
    """Each map of `source` onto `target`, as the image of every vertex.

    A graph is each vertex's neighbours as a set of bits. Images are tried in the order `preferred`.
    """
    k = len(source)
    theirs = _signatures(target)
    images = [
        [image for image in preferred or range(k) if theirs[image] == signature]
        for signature in _signatures(source)
    ]

    def extend(chosen: tuple[int, ...], used: int) -> Iterator[tuple[int, ...]]:
        vertex = len(chosen)
        if vertex == k:
            yield chosen
            return
        links = sum(1 << image for other, image in enumerate(chosen) if source[vertex] >> other & 1)
        for image in images[vertex]:
            if not used >> image & 1 and target[image] & used == links:
                yield from extend((*chosen, image), used | 1 << image)

    return extend((), 0)


def neighbour_sets(edges: Sequence[tuple[int, int]], k: int) -> tuple[int, ...]:
    sets = [0] * k
    for u, v in edges:
        sets[u] |= 1 << v
        sets[v] |= 1 << u
    return tuple(sets)


def _signatures(graph: Sequence[int]) -> list[list[int]]:
    """The degrees of each vertex's neighbours, which its image must share."""
    degrees = [links.bit_count() for links in graph]
    return [sorted(d for v, d in enumerate(degrees) if links >> v & 1) for links in graph]
