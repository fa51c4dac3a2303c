"""The types of a graph that has been read, by label."""

import pytest

from subcensus import InputError, read_graph


def read(source, **options):
    return read_graph(source.encode() if isinstance(source, str) else source, **options)


def refusal(source, **options):
    with pytest.raises(InputError) as caught:
        read(source, **options)
    return str(caught.value)


def _labels(graph):
    return [str(graph.labels[place]) for place in graph.origin.tolist()]


def vertex_types(graph):
    numbers = graph.types.vertices.tolist()
    return {label: graph.vertex_types[n] for label, n in zip(_labels(graph), numbers, strict=True)}


def edge_types(graph):
    """By pair of labels. An undirected edge has the lesser label first."""
    labels, csr, found = _labels(graph), graph.csr, {}
    for vertex, label in enumerate(labels):
        for entry in range(csr.offsets[vertex], csr.offsets[vertex + 1]):
            other = labels[csr.neighbours[entry]]
            arc = int(graph.types.links[entry]) % 2**graph.type_names.arc_bits
            if arc and (graph.directed or label < other):
                found[label, other] = graph.edge_types[arc - 1]
    return found


def united(triples, directed):
    """What `edge_types` should give for these rows."""
    found = {}
    for source, target, kind in triples:
        pair = str(source), str(target)
        if source != target:
            found.setdefault(pair if directed else tuple(sorted(pair)), set()).add(kind)
    return {pair: "&".join(sorted(kinds)) for pair, kinds in found.items()}
