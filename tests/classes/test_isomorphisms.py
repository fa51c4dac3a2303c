from itertools import combinations, permutations

from hypothesis import given
from hypothesis import strategies as st

from subcensus.classes.isomorphisms import isomorphisms, neighbour_sets

K = 5


@given(st.sets(st.sampled_from(list(combinations(range(K), 2)))), st.permutations(range(K)))
def test_the_maps_are_those_that_trying_every_order_finds(edges, order):
    source = neighbour_sets(list(edges), K)
    target = neighbour_sets([(order[u], order[v]) for u, v in edges], K)
    expected = [
        image
        for image in permutations(range(K))
        if neighbour_sets([(image[u], image[v]) for u, v in edges], K) == target
    ]
    assert sorted(isomorphisms(source, target, order)) == expected
