import base64
import io
import re

import numpy as np
import pytest
from matplotlib.image import imread
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist, squareform

from subcensus import InputError, compare, html_report
from subcensus.output.clustering import cluster
from tests.graphs import hub_edges, random_edges


@pytest.mark.parametrize("count", [2, 3, 40])
def test_the_merges_are_those_of_average_linkage(count):
    distances = pdist(np.random.default_rng(count).random((count, 3)))
    order, merges = cluster(squareform(distances))
    assert sorted(order) == [*range(count)]
    assert sorted(one.height for one in merges) == pytest.approx(
        linkage(distances, "average")[:, 2]
    )


def test_equal_distances_end_too():
    assert sorted(cluster(np.zeros((9, 9)))[0]) == [*range(9)]


def two_kinds(count):
    makers = {"hubs": hub_edges, "even": random_edges}
    return {f"{kind} {n}": make(150, 600, n) for n in range(count) for kind, make in makers.items()}


def test_like_graphs_lie_side_by_side_and_their_cells_are_dark():
    page = html_report(compare(two_kinds(3), "rgf", directed=False).to_dict())
    names = re.findall(r"<tr><td>(\w+) \d</td><td>(\w+) \d</td>", page)
    assert names == [("hubs", "hubs")] * 3 + [("even", "even")] * 3
    image = base64.b64decode(re.search(r"base64,([^\"]+)", page)[1])
    light = imread(io.BytesIO(image))[..., 0]
    assert light.shape == (6, 6)
    assert max(light[:3, :3].max(), light[3:, 3:].max()) < light[:3, 3:].min()


def test_one_graph_makes_a_report_and_a_page_of_rows_does_not():
    assert "<svg" in html_report(compare([[(0, 1)]]).to_dict())
    with pytest.raises(InputError, match="all rows"):
        html_report(compare(two_kinds(2)).to_dict(limit=3))
