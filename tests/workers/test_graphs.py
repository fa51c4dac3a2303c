import pytest

from subcensus import SubcensusError
from subcensus.engine.timer import TaskTimer
from subcensus_app.store.graphs import GraphStore, Upload
from subcensus_workers.graphs import MOST_GRAPHS, GraphCache
from subcensus_workers.shared_cache import Folder
from tests.app.service import RedisServer
from tests.graphs import graph_of


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server.client


def store_path(redis, edges):
    upload = Upload.of(graph_of([(v, v + 1) for v in range(edges)]), None)
    GraphStore(redis, retention=60).put(upload)
    return upload.stored.id


def test_a_worker_keeps_only_the_graphs_that_it_used_last(redis, tmp_path):
    cache = GraphCache(redis, Folder(tmp_path, 10**6))
    favourite = cache.workspace(store_path(redis, 1), TaskTimer())
    for edges in range(2, 3 * MOST_GRAPHS):
        assert cache.workspace(store_path(redis, edges), TaskTimer()).graph.edges == edges
        assert cache.workspace(store_path(redis, 1), TaskTimer()) is favourite
    assert len(cache) == MOST_GRAPHS


def test_a_host_fetches_a_graph_once(redis, tmp_path):
    graph_id = store_path(redis, 50)
    first, second = (GraphCache(redis, Folder(tmp_path / "host", 10**6)) for _ in range(2))
    first.workspace(graph_id, TaskTimer())
    GraphStore(redis, retention=60).delete(graph_id)
    assert second.workspace(graph_id, TaskTimer()).graph.edges == 50
    with pytest.raises(SubcensusError, match="post it again"):
        GraphCache(redis, Folder(tmp_path / "other", 10**6)).workspace(graph_id, TaskTimer())
