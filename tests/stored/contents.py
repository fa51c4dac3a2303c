"""What a fixture holds: a few small graphs, and jobs of every kind on them."""

from pathlib import Path

import networkx as nx

from tests.app.service import edge_text

FIXTURES = sorted(Path(__file__).parent.glob("version-*"))

# A ring with chords and a hub, under integer labels that are neither small nor in order.
RING = [(i, (i + step) % 12) for i in range(12) for step in (1, 2)] + [(12, 0), (12, 3), (12, 7)]
RING_LABELS = [10**12 - 7 * vertex for vertex in range(13)]
# With a mutual pair, a loop and a repeat.
ARCS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 2), (3, 4), (0, 4), (0, 3), (4, 5), (5, 5), (0, 1)]
ARC_LABELS = ["crp", "araC", "Pržulj", "東京", "=1+1", "007"]

# By vertex and by arc of ARCS, whose repeat has another type. Version 1 has no types.
ROLES, EFFECTS = ["factor", "factor", "gene", "é.x:y", "gene", "gene"], [*"++-+-+-+-+-"]

_FEW = b"Bg\nD~{\n?\n"  # a path, a 5-clique and an empty graph
GRAPHS = {
    "ring": {"edges": RING, "labels": RING_LABELS, "directed": False},
    "arcs": {"edges": ARCS, "labels": ARC_LABELS, "directed": True},
    "typed": {"edges": ARCS, "labels": ARC_LABELS, "directed": True, "types": (ROLES, EFFECTS)},
    "few": {"file": _FEW},
    # The star is large enough for a census of its own.
    "many": {"file": _FEW + nx.to_sparse6_bytes(nx.star_graph(1000), header=False)},
}

_SLICES = {"method": "esu", "scheme": "low", "fraction": 0.02, "max_tasks": 12}
_PATTERNS = {"classes": "cascade, ffl:factor.*.*", "exact": True}
# Each job's kind, graph and options.
JOBS = {
    "census": ("census", "ring", {"k": 4, "exact": True}),
    "directed census": ("census", "arcs", {"k": 3, "exact": True}),
    "sampled census": ("census", "ring", {"k": 5, "classes": "5-path,5-cycle", **_SLICES}),
    "motifs": ("motifs", "ring", {"k": 3, "exact": True, "random": 20, "null_counts": True}),
    "orbits": ("orbits", "ring", {"k": 4, "exact": True}),
    "directed orbits": ("orbits", "arcs", {"k": 3, "exact": True}),
    "sampled orbits": ("orbits", "ring", {"k": 3, "draws": 50}),
    "find": ("find", "arcs", {"class": "feed-forward-loop", "exact": True}),
    "typed census": ("census", "typed", {"k": 3, "exact": True}),
    "typed motifs": ("motifs", "typed", {"k": 3, "null": "edge-types", "random": 20, **_PATTERNS}),
    "direct motifs": ("motifs", "ring", {"k": 3, "null": "direct", "exact": True}),
    "typed find": ("find", "typed", {"class": "ffl:factor.*.gene", "exact": True}),
    "non-induced census": ("census", "ring", {"k": 4, "induced": False, "exact": True}),
    "triads": ("census", "arcs", {"k": 3, "connected": False, "exact": True}),
    "sampled edge orbits": ("orbits", "ring", {"k": 4, "of": "edges", "draws": 10}),
    "features": ("features", "many", {"k": 4}),
    "orbits of many": ("orbits", "few", {"k": 3, "exact": True}),
    "compare": ("compare", "many", {"measure": "rgf", "k": 4}),
}
# Posted when there was no worker.
WAITING = ("census", "arcs", {"k": 4, "exact": True})


def upload(service, name):
    """The id of one of GRAPHS."""
    graph, reading = GRAPHS[name], {}
    if "file" in graph:
        return service.upload(graph["file"], collection=True, filename=f"{name}.g6")
    rows = [[graph["labels"][end] for end in edge] for edge in graph["edges"]]
    text = edge_text(rows)
    if "types" in graph:
        roles, effects = graph["types"]
        cells = zip(rows, graph["edges"], effects, strict=True)
        lines = (",".join([*ends, roles[u], roles[v], effect]) for ends, (u, v), effect in cells)
        text = "\n".join(["source,target,from_role,to_role,effect", *lines]).encode()
        reading = {"vertex_types": "from_role,to_role", "edge_types": "effect"}
    return service.upload(text, directed=graph["directed"], filename=f"{name}.txt", **reading)


def post(service, graph_ids, name):
    """The job's name is its idempotency key."""
    kind, graph, options = JOBS.get(name, WAITING)
    body = {"graph_id": graph_ids[graph], "seed": 1, **options}
    response = service.http.post(f"/{kind}", json=body, headers={"Idempotency-Key": name})
    assert response.is_success, response.text
    return response.json()
