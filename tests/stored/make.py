"""Make the fixture of the present stored format: a data folder, and what the service said of it.

    python -m tests.stored.make

A released fixture is never made again. A new format gets a new folder beside it.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from subcensus_app.processes.embedded_redis import embedded_redis
from subcensus_app.store.layout import VERSION
from subcensus_workers.connection import connect
from subcensus_workers.keys import RELEASE
from tests.app.service import serving, until
from tests.stored.contents import GRAPHS, JOBS, post, upload

# The times of expiry are stored, and a fixture must outlive them.
_CENTURY = 100 * 365 * 86400
RETENTION = {"result_retention": _CENTURY, "graph_retention": _CENTURY}


def make(target):
    with tempfile.TemporaryDirectory() as folder:
        with serving(folder, workers=1, **RETENTION) as service:
            graph_ids = {name: upload(service, name) for name in GRAPHS}
            jobs = {name: service.finish(post(service, graph_ids, name)) for name in JOBS}
            answers = {
                "graphs": {name: service.get(f"/graphs/{id}") for name, id in graph_ids.items()},
                "jobs": jobs,
                "histories": {n: service.get(f"{job['url']}/history") for n, job in jobs.items()},
                "csv": {
                    name: service.http.get(job["url"], params={"format": "csv"}).text
                    for name, job in jobs.items()
                },
            }
        with serving(folder, workers=0, **RETENTION) as service:
            answers["waiting"] = post(service, graph_ids, "waiting")["url"]
        _compact(service.data)
        ignored = shutil.ignore_patterns("lock", "redis.log", "redis.sock")
        shutil.copytree(service.data, target / "data", ignore=ignored)
    (target / "answers.json").write_text(json.dumps(answers, separators=(",", ":")) + "\n")


def _compact(data):
    """Rewrite the log as plain commands, which any Redis reads, without the workers' host names."""
    with embedded_redis(data) as url, connect(url) as redis:
        for key in [*redis.keys(f"{RELEASE}*"), *redis.keys("rq:worker*")]:
            redis.delete(key)
        redis.config_set("aof-use-rdb-preamble", "no")
        redis.bgrewriteaof()
        until(lambda: not redis.info("persistence")["aof_rewrite_in_progress"])


if __name__ == "__main__":
    target = Path(__file__).with_name(f"version-{VERSION}")
    if target.exists():
        sys.exit(f"{target} exists; if it was never released, delete it first")
    make(target)
