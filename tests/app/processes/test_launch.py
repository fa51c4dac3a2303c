import os
import signal
import socket
import threading

import httpx
import pytest

from tests.app.service import (
    COMMAND,
    Process,
    RedisServer,
    Service,
    alive,
    descendants,
    serving,
    until,
    worker,
)
from tests.app.workloads import HUBS, SAMPLED


def refused(process):
    """The message of a command that ends with the status for bad input."""
    try:
        assert process.process.wait(60) == 2, process.log()
    finally:
        process.stop()
    assert "Traceback" not in process.log()
    return process.log()


def test_sigterm_ends_everything_and_the_next_start_goes_on(tmp_path):
    folder = tmp_path / ("a folder too long for a socket's path " * 3)
    folder.mkdir()
    with serving(folder) as first:
        job = first.start(graph_id=first.upload(HUBS), **SAMPLED)
        first.await_tasks(job, 4)
        done, processes = first.status(job)["tasks"]["done"], descendants(first.pid)
        os.kill(first.workers()[0]["pid"], signal.SIGSTOP)
        with httpx.stream("GET", f"{first.url}{job['url']}/events", trust_env=False) as stream:
            reader = threading.Thread(target=stream.read)
            reader.start()
            assert first.stop() == 0
            reader.join()
        assert stream.text.endswith("\n\n")
    assert len(processes) >= 4
    assert not any(map(alive, processes))
    assert "Traceback" not in first.log()
    with serving(folder) as second:
        assert second.status(job)["tasks"]["done"] >= done
        second.await_tasks(job, done + 4)
        processes = descendants(second.pid)
        os.kill(second.workers()[0]["pid"], signal.SIGSTOP)
        second.kill()
        until(lambda: not any(map(alive, processes)), what="the end of its processes after kill -9")


@pytest.mark.slow
def test_the_first_serve_says_once_that_it_compiles(tmp_path):
    with serving(tmp_path, cache_dir=tmp_path / "cache") as service:
        assert service.log().count("Compiling") == 1


def test_a_second_serve_on_one_data_folder_is_refused(service, tmp_path):
    assert "another `subcensus serve`" in refused(Service(tmp_path, data_dir=service.data))
    assert service.get("/census")


def test_a_port_in_use_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another --port" in refused(Service(tmp_path, port=taken.getsockname()[1]))


def test_a_wrong_password_is_refused_without_being_shown(tmp_path):
    with RedisServer(tmp_path) as redis:
        url = f"redis://:mistaken@127.0.0.1:{redis.port}"
        for process in (worker(tmp_path, url), Service(tmp_path, redis=url)):
            assert "another password" in refused(process)
            assert "mistaken" not in process.log()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["worker"], "--redis URL"),
        (["worker", "--redis", "redis://:se/cret@127.0.0.1:1"], "percent-encoded"),
        (["serve", "--port", "http"], "--port is 'http'"),
    ],
)
def test_bad_settings_are_explained(tmp_path, arguments, words):
    message = refused(Process(tmp_path, [*COMMAND, *arguments], data_dir=tmp_path))
    assert words in message
    assert "cret" not in message


def test_a_data_folder_that_redis_cannot_load_is_reported_and_left_alone(tmp_path):
    manifest = tmp_path / "data" / "appendonlydir" / "appendonly.aof.manifest"
    manifest.parent.mkdir(parents=True)
    manifest.write_text("damaged\n")
    service = Service(tmp_path)
    assert service.process.wait(60) == 1
    assert "Redis did not start" in service.log()
    assert manifest.read_text() == "damaged\n"
