import csv
import json

import numpy as np
import pytest

from subcensus import InputError, compare, features
from subcensus.jobs.kinds import answer_from_record
from subcensus.records import pack, unpack
from tests.graphs import random_edges

GRAPHS = {
    name: random_edges(8, 5 * n, n) for n, name in enumerate(["=1+1", "<b>", "a,b", 7, "東京"])
}
JOBS = pytest.mark.parametrize("job", [lambda graphs: features(graphs, 4), compare])


@JOBS
def test_every_form_has_the_same_values(job):
    result = job(GRAPHS)
    values, document = np.asarray(result), json.loads(json.dumps(result.to_dict()))
    frame = result.to_pandas()
    assert (list(frame.index), list(frame.columns)) == ([*GRAPHS], result.columns)
    assert {kind.kind for kind in frame.dtypes} <= {"i", "f"}
    assert frame.to_numpy().tolist() == document[result.VALUES] == values.tolist()
    assert (document["names"], document["graph"]["graphs"]) == ([*GRAPHS], 5)
    assert [*result["東京"].values()] == values[-1].tolist()
    titles, *rows = csv.reader("".join(result.csv()).splitlines())
    assert (titles[:2], [row[0] for row in rows[:3]]) == (
        ["graph", "exact"],
        ["'=1+1", "<b>", "a,b"],
    )
    assert np.array([row[2:] for row in rows], float).tolist() == values.tolist()
    assert "=1+1" not in titles
    with pytest.raises(InputError, match="no graph 'other'"):
        result["other"]


@JOBS
def test_a_stored_answer_pages_the_same(job):
    result = job({str(name): edges for name, edges in GRAPHS.items()})
    stored, whole = answer_from_record(unpack(pack(result.to_record()))), result.to_dict()
    for key in ("names", "low", result.VALUES):
        pages = [stored.to_dict(limit=2, offset=offset)[key] for offset in range(0, 8, 2)]
        assert [row for page in pages for row in page] == whole[key]
    assert stored.to_dict(limit=0)["columns"] == whole["columns"]


@JOBS
def test_an_answer_that_would_be_too_large_is_refused_with_its_size(job, monkeypatch):
    monkeypatch.setenv("SUBCENSUS_MAX_ORBIT_CELLS", "24")
    with pytest.raises(InputError, match=r"5 graphs by .* fewer graphs"):
        job(GRAPHS)
