"""The closed forms against which intervals are judged."""

from math import comb

import pytest

import subcensus
from benchmarks import families
from benchmarks.blueprints import census_of, edges_of, graph_of
from tests.brute_force import brute_census
from tests.shared_data import needs_shared

SMALL = {
    "twin_hubs": families.twin_hubs(5, 4) + families.twin_hubs(2, 3, copies=2),
    "sparse": families.sparse(5, 2),
    "clique_spot": families.clique_spot(7, 4, copies=2),
    "biclique_spot": families.biclique_spot(4, 7),
    "clustered_hubs": families.clustered_hubs(2),
    "windmill": families.windmill(5, copies=2),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("family", SMALL)
def test_a_closed_form_equals_brute_force(family, directed):
    edges = [*map(tuple, edges_of(SMALL[family]).tolist())]
    assert census_of(SMALL[family], 5, directed) == brute_census(edges, 5, directed)


@pytest.mark.parametrize(
    ("k", "directed"), sorted({(case.k, case.directed) for case in families.CASES})
)
def test_closed_forms_equal_the_exact_census_at_every_size_in_use(k, directed):
    blueprints = [one for family in SMALL.values() for one in family]
    result = subcensus.census(graph_of(blueprints, directed), k, method="esu", exact=True)
    counts = {one.id: one.exact_count for one in result if one.exact_count}
    assert census_of(blueprints, k, directed) == counts


def test_every_case_has_the_classes_that_it_is_made_to_test():
    assert all(case.counts() and all(case.counts().values()) for case in families.CASES)
    assert len({case.name for case in families.CASES}) == len(families.CASES)


@needs_shared
def test_the_published_twin_hubs_are_a_member_of_the_family():
    case = next(case for case in families.hard_cases() if case.name == "two-hubs-u6")
    twins = families.twin_hubs(20_000, 30)
    assert case.counts() == {"u6-3444938878": 20_000 * comb(30, 3)}
    assert case.counts().items() <= census_of(twins, 6, False).items()
    assert case.graph().edges == len(edges_of(twins))
