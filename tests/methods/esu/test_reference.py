import pytest

from subcensus import census
from tests.shared_data import SHARED, needs_shared, real_graph, reference

pytestmark = needs_shared

SLOW = {
    *("as-caida-u5", "brightkite-u5", "dblp-u5", "facebook-u5", "dblp-u4"),
}


def cases():
    for path in sorted((SHARED / "reference" / "counts").glob("*.json")):
        yield pytest.param(path.stem, marks=[pytest.mark.slow] * (path.stem in SLOW))


@pytest.mark.parametrize("case", list(cases()))
def test_every_class_equals_the_reference(case):
    name, size = case.rsplit("-", 1)
    k, directed = int(size[1:]), size[0] == "d"
    expected = reference(name, k, directed)
    result = census(real_graph(name, directed), k, method="esu", exact=True)
    assert result.exact
    assert result.total.estimate == expected["total"]
    if "counts" in expected:
        found = {one.id: one.exact_count for one in result if one.exact_count}
        assert found == expected["counts"]
    else:
        assert result.class_count == expected["class_count"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "k", "total", "classes"),
    [("gnutella31", 6, 9_806_726_769, 2_714), ("slashdot", 4, 24_159_680_898, 199)],
)
def test_the_published_directed_totals_are_reproduced(name, k, total, classes):
    result = census(real_graph(name, True), k, method="esu", exact=True)
    assert sum(one.exact_count for one in result) == total
    assert result.class_count == classes
