"""Real `subcensus serve`, `subcensus worker` and Redis processes, for tests and benchmarks.

    with serving(folder, "--workers", "2") as service:
        service.url, service.http (an httpx.Client), service.run(graph_id=..., k=4)

The fixture `service` of tests/conftest.py is one such service that many tests share.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from urllib.parse import quote

import httpx
from redis import RedisError

from subcensus_app.processes.embedded_redis import server_program
from subcensus_workers.connection import connect

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "subcensus"]
SOURCE_ROOTS = os.pathsep.join(map(str, [ROOT, ROOT / "app", ROOT / "workers"]))
PATIENCE = 240  # seconds for anything that must happen at all; a first start compiles

_numbers = count()


def until(condition, seconds=60, what="the condition"):
    """The condition's first true value."""
    limit = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < limit, f"{what} did not come in {seconds} s"
        time.sleep(0.02)
    return value


def environment(**settings):
    """This process's, with `settings` in place of its SUBCENSUS_* variables."""
    kept = ("SUBCENSUS_CACHE_DIR", "SUBCENSUS_SHARED")
    inherited = {n: v for n, v in os.environ.items() if n in kept or "SUBCENSUS_" not in n}
    given = {f"SUBCENSUS_{name.upper()}": str(value) for name, value in settings.items()}
    return inherited | given | {"PYTHONPATH": SOURCE_ROOTS, "PYTHONUNBUFFERED": "1"}


def edge_text(edges):
    return "".join(f"{u} {v}\n" for u, v in edges).encode()


def exact_counts(job):
    return {one["id"]: int(one["exact_count"]) for one in job["classes"] if one["estimate"]}


def descendants(pid):
    """The process's children, their children and so on."""
    table = subprocess.run(["ps", "-Ao", "pid=,ppid="], capture_output=True, text=True).stdout
    pairs = [[*map(int, line.split())] for line in table.splitlines()]
    found = [pid]
    for parent in found:
        found.extend(child for child, its_parent in pairs if its_parent == parent)
    return found[1:]


def usage(pid):
    """A process's seconds of CPU and bytes of memory that no file backs. Linux only."""
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    memory = re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"), int(memory) * 1024


def alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


class Process:
    """A command whose output goes to a file. Leaving the `with` block ends it."""

    def __init__(self, folder, command, **settings):
        self._log = Path(folder, f"process-{next(_numbers)}.log")
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [*map(str, command)], stdout=log, stderr=log, env=environment(**settings)
            )
        self.pid = self.process.pid

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def log(self):
        return self._log.read_text()

    def await_log(self, pattern):
        def found():
            ended = self.process.poll() is not None
            match = re.search(pattern, self.log())
            assert match or not ended, f"the process ended:\n{self.log()}"
            return match

        return until(found, PATIENCE, pattern)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        """SIGTERM; gives the exit status."""
        self.process.terminate()
        self.process.send_signal(signal.SIGCONT)
        try:
            return self.process.wait(30)
        finally:
            self.kill()


class Service(Process):
    """`subcensus serve`, with its data in `folder`/data. Keywords become SUBCENSUS_* variables."""

    def __init__(self, folder, *arguments, command=COMMAND, **settings):
        self.data = Path(folder, "data")
        defaults = {"port": 0, "workers": 2, "data_dir": self.data}
        super().__init__(folder, [*command, "serve", *arguments], **defaults | settings)
        token = settings.get("api_token")
        self.http = httpx.Client(
            headers={"Authorization": f"Bearer {token}"} if token else {},
            timeout=PATIENCE,
            trust_env=False,
        )

    def __enter__(self):
        try:
            return self.ready()
        except BaseException:
            self.stop()
            raise

    def ready(self):
        self.url = self.http.base_url = self.await_log(r"Serving on (\S+)")[1]
        return self

    def stop(self):
        self.http.close()
        return super().stop()

    @property
    def redis_url(self):
        """Of the embedded Redis, whose socket is elsewhere if the folder's path is long."""
        return re.search(r"Redis is at (\S+)", self.log())[1]

    def redis(self):
        """A client of the embedded Redis."""
        return connect(self.redis_url)

    def get(self, path, **query):
        return _document(self.http.get(path, params=query))

    def upload(self, graph, **query):
        """The id of the graph, which is given as edges or as a file's bytes."""
        content = graph if isinstance(graph, bytes) else edge_text(graph)
        return _document(self.http.post("/graphs", content=content, params=query))["id"]

    def start(self, kind="census", **body):
        return _document(self.http.post(f"/{kind}", json=body))

    def start_brief(self, reached, **body):
        """A job with a short deadline, once `reached(job)` holds.

        If the deadline comes first, as it may on a busy machine, the next try gets twice as long.
        """
        for deadline in (3 * 2**tries for tries in count()):
            job = self.start(**body | {"deadline": deadline})
            until(lambda job=job: reached(job) or self.status(job)["finished_at"], PATIENCE)
            if not self.status(job)["finished_at"]:
                return job

    def estimate(self, job):
        return self.status(job)["total"]["estimate"]

    def finish(self, job, **query):
        job = self.get(job["url"], wait=PATIENCE - 10, **query)
        assert job["finished_at"], f"the job is stuck: {job}\n{self.log()}"
        return job

    def run(self, kind="census", **body):
        """A job without a stop rule gets a long deadline, so that it need not beat the default."""
        if not body.keys() & {"deadline", "exact", "precision", "max_tasks"}:
            body["deadline"] = PATIENCE / 2
        return self.finish(self.start(kind, **body))

    def status(self, job):
        return self.get(f"{job['url']}/status")

    def await_tasks(self, job, done):
        until(lambda: self.status(job)["tasks"]["done"] >= done, what=f"task {done}")

    def workers(self, *states):
        """Those in these states; by default, those that are not silent."""
        wanted = states or ("idle", "busy")
        return [one for one in self.get("/workers")["workers"] if one["state"] in wanted]


def _document(response):
    assert response.is_success, f"{response.status_code} {response.text}"
    return response.json()


@contextmanager
def serving(folder, *arguments, **settings):
    with Service(folder, *arguments, **settings) as service:
        yield service


def worker(folder, url, workers=1, command=COMMAND, **settings):
    return Process(folder, [*command, "worker"], redis=url, workers=workers, **settings)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class RedisServer:
    """A Redis of its own on a TCP port: the system's redis-server, or else the embedded one's."""

    def __init__(self, folder, *options, password="se/cret word", host="127.0.0.1"):
        self.port = free_port()
        self.password = password
        self.url = f"redis://:{quote(password, safe='')}@{host}:{self.port}/0"
        self._folder = folder
        self._command = [
            shutil.which("redis-server") or server_program(),
            *("--bind", host, "--port", self.port, "--requirepass", password, "--dir", folder),
            *("--save", "", "--appendonly", "yes", "--appendfsync", "no", *options),
        ]
        self.client = connect(self.url)

    def __enter__(self):
        self.process = Process(self._folder, self._command)
        until(self._answers, what="Redis")
        return self

    start = __enter__

    def __exit__(self, *_):
        self.client.close()
        self.process.kill()

    def _answers(self):
        with suppress(RedisError):
            return self.client.ping()
