import hashlib
import json

import pytest

from subcensus.jobs.orbits.catalog import orbits_up_to
from tests.brute_force import arcs_of, class_id
from tests.shared_data import SHARED, needs_shared


@pytest.mark.parametrize(
    ("k", "directed", "count"),
    [(3, False, 4), (4, False, 15), (5, False, 73), (3, True, 33), (4, True, 730)],
)
def test_every_position_of_every_class_is_in_one_named_column(k, directed, count):
    orbits = orbits_up_to(k, directed)
    assert len({orbit.name for orbit in orbits}) == len(orbits) == count
    positions = {}
    for orbit in orbits:
        arcs = tuple(sorted(arcs_of(orbit.edges, directed)))
        assert class_id(arcs, orbit.size, directed) == orbit.class_id
        positions.setdefault((orbit.class_id, orbit.size), []).extend(orbit.positions)
    assert all(sorted(taken) == [*range(size)] for (_, size), taken in positions.items())


@needs_shared
def test_undirected_orbits_have_przuljs_numbers():
    known = json.loads((SHARED / "reference" / "class-ids.json").read_text())
    for number, orbit in list(enumerate(orbits_up_to(5, False)))[1:]:
        assert orbit.name == f"o{number}"
        assert known[orbit.class_id]["orbits"].count(number) == len(orbit.positions)


def test_roles_are_named_by_their_arcs():
    for orbit in orbits_up_to(3, True):
        if orbit.class_name == "feed-forward-loop":
            outgoing = sum(source == orbit.positions[0] for source, _ in orbit.edges)
            assert orbit.name == f"feed-forward-loop:{('sink', 'relay', 'source')[outgoing]}"
    assert [orbit.name for orbit in orbits_up_to(3, True)[:3]] == [
        "arc:source",
        "arc:sink",
        "mutual-pair:mutual",
    ]


def test_the_order_that_stored_answers_rely_on_never_changes():
    columns = [(orbit.class_id, orbit.positions) for orbit in orbits_up_to(4, True)]
    assert hashlib.sha256(repr(columns).encode()).hexdigest()[:16] == "2da48b943113703d"
