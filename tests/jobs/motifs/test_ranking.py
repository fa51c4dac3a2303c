import pytest

import subcensus
from benchmarks.data import typed_graph
from subcensus.output.wording import most_surprising
from tests.graphs import hub_edges, with_random_types


@pytest.mark.parametrize("null", ["degrees", "direct"])
@pytest.mark.parametrize("top", [7, None])
def test_a_result_ranks_its_classes_as_its_document_is_ranked(null, top):
    graph = typed_graph(with_random_types(hub_edges(60, 200, 1), 3, 2, 1))
    random = 30 if null == "degrees" else None
    result = subcensus.motifs(graph, 3, null=null, random=random, exact=True, seed=1)
    ranked = most_surprising(result.to_dict()["classes"], top)
    assert [one.to_dict() for one in result.most_surprising(top)] == ranked
    assert ranked != result.to_dict(limit=top)["classes"]
