"""What a fixture holds: two small graphs, and jobs of every kind on them."""

from pathlib import Path

FIXTURES = sorted(Path(__file__).parent.glob("version-*"))

# A ring with chords and a hub, under integer labels that are neither small nor in order.
RING = [(i, (i + step) % 12) for i in range(12) for step in (1, 2)] + [(12, 0), (12, 3), (12, 7)]
RING_LABELS = [10**12 - 7 * vertex for vertex in range(13)]
# With a mutual pair, a loop and a repeat.
ARCS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 2), (3, 4), (0, 4), (0, 3), (4, 5), (5, 5), (0, 1)]
ARC_LABELS = ["crp", "araC", "Pržulj", "東京", "=1+1", "007"]

GRAPHS = {
    "ring": {"edges": RING, "labels": RING_LABELS, "directed": False},
    "arcs": {"edges": ARCS, "labels": ARC_LABELS, "directed": True},
}

_SLICES = {"method": "esu", "scheme": "low", "fraction": 0.02, "max_tasks": 12}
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
}
# Posted when there was no worker.
WAITING = ("census", "arcs", {"k": 4, "exact": True})


def post(service, graph_ids, name):
    """The job's name is its idempotency key."""
    kind, graph, options = JOBS.get(name, WAITING)
    body = {"graph_id": graph_ids[graph], "seed": 1, **options}
    response = service.http.post(f"/{kind}", json=body, headers={"Idempotency-Key": name})
    assert response.is_success, response.text
    return response.json()
