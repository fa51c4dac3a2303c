import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from subcensus.engine.timer import Signal, TaskTimer, WithdrawnError
from subcensus.engine.workspace import MemoryCache, Workspace
from subcensus_workers.shared_cache import Folder, MappedCache

SIZE = 10_000


def record(value=1):
    return {"values": np.full(SIZE, value, np.uint8)}


def never():
    raise AssertionError("it was built again")


def test_workers_of_a_host_build_a_record_once_and_cannot_change_it(tmp_path):
    builds = []

    def build():
        builds.append(time.sleep(0.1))
        return record()

    def get(_):
        return MappedCache(Folder(tmp_path, 10**6), "graph").get("key", build, TaskTimer())[
            "values"
        ]

    with ThreadPoolExecutor(4) as workers:
        arrays = list(workers.map(get, range(4)))
    assert len(builds) == len(list(tmp_path.iterdir())) == 1
    assert all(array.sum() == SIZE and not array.flags.writeable for array in arrays)


def test_graphs_and_keys_do_not_mix(tmp_path):
    folder = Folder(tmp_path, 10**6)
    for value, (graph, key) in enumerate([("a", "x"), ("a", "y"), ("b", "x")]):
        found = MappedCache(folder, graph).get(key, lambda value=value: record(value), TaskTimer())
        assert found["values"][0] == value


def test_the_folder_stays_under_its_bound_by_dropping_what_was_used_longest_ago(tmp_path):
    folder, held = Folder(tmp_path, int(3.5 * SIZE)), []
    for number in range(8):
        held.append(MappedCache(folder, str(number)).get("key", record, TaskTimer()))
        os.utime(folder.file(str(number), "key"), (time.time() - 100 + number,) * 2)
        MappedCache(folder, "0").get("key", never, TaskTimer())
    assert set(tmp_path.iterdir()) == {folder.file(graph, "key") for graph in "067"}
    assert all(one["values"].sum() == SIZE for one in held)


def test_files_that_nobody_uses_are_removed(tmp_path):
    folder = Folder(tmp_path, 10**6)
    for graph in "ab":
        MappedCache(folder, graph).get("key", record, TaskTimer())
    os.utime(folder.file("a", "key"), (0, 0))
    folder.trim()
    assert list(tmp_path.iterdir()) == [folder.file("b", "key")]


def test_the_lock_of_a_dead_builder_lapses(tmp_path):
    folder = Folder(tmp_path, 10**6)
    folder.file("graph", "key").with_suffix(".lock").touch()
    assert MappedCache(folder, "graph").get("key", record, TaskTimer())["values"].sum() == SIZE


def test_a_task_can_be_withdrawn_while_it_waits_for_another_s_build(tmp_path):
    folder, building, done = Folder(tmp_path, 10**6), threading.Event(), threading.Event()

    def slow():
        building.set()
        done.wait(60)
        return record()

    with ThreadPoolExecutor(1) as other:
        other.submit(MappedCache(folder, "graph").get, "key", slow, TaskTimer())
        building.wait(60)
        with pytest.raises(WithdrawnError):
            MappedCache(folder, "graph").get(
                "key", never, TaskTimer(signal=lambda: Signal.WITHDRAW)
            )
        done.set()


@pytest.mark.parametrize("are_threads", [False, True])
def test_a_worker_builds_another_part_instead_of_waiting(tmp_path, are_threads):
    memory, first_is_begun, second_is_built = MemoryCache(), threading.Event(), threading.Event()

    def parts(first, second):
        cache = memory if are_threads else MappedCache(Folder(tmp_path, 10**6), "graph")
        found = Workspace(None, cache).shared_parts({"a": first, "b": second}, TaskTimer())
        return [part["values"][0] for part in found]

    def slow():
        first_is_begun.set()
        assert second_is_built.wait(60)
        return record(1)

    with ThreadPoolExecutor(1) as other:
        theirs = other.submit(parts, slow, never)
        first_is_begun.wait(60)
        ours = parts(never, lambda: second_is_built.set() or record(2))
    assert ours == theirs.result() == [1, 2]


def test_a_build_that_fails_leaves_nothing(tmp_path):
    with pytest.raises(AssertionError):
        MappedCache(Folder(tmp_path, 10**6), "graph").get("key", never, TaskTimer())
    assert not list(tmp_path.iterdir())


def test_a_folder_that_cannot_be_written_costs_only_the_sharing(tmp_path):
    (tmp_path / "file").touch()
    cache = MappedCache(Folder(tmp_path / "file" / "graphs", 10**6), "graph")
    assert cache.get("key", record, TaskTimer())["values"].sum() == SIZE
