from itertools import permutations

import pytest

from subcensus.classes.catalog import all_classes
from subcensus.classes.codes import decode
from subcensus.methods.gtrie.orders import matching_orders
from tests.brute_force import arcs_of


@pytest.mark.parametrize(("k", "directed"), [(5, False), (6, False), (4, True)])
def test_prefixes_are_connected_and_one_automorphism_meets_the_conditions(k, directed):
    codes = all_classes(k, directed)
    orders = (part.tolist() for part in matching_orders(codes, k, directed))
    for code, vertices, rows, lower in zip(codes.tolist(), *orders, strict=True):
        assert sorted(vertices) == list(range(k))
        assert all(rows[1:])
        arcs = arcs_of(decode(code, k, directed), directed)
        below = [
            (vertices[i], vertices[j]) for j in range(k) for i in range(j) if lower[j] >> i & 1
        ]
        meeting = [
            image
            for image in permutations(range(k))
            if all((image[u], image[v]) in arcs for u, v in arcs)
            and all(image[u] < image[v] for u, v in below)
        ]
        assert len(meeting) == 1
