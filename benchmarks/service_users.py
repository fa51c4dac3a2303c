"""Many users on two workers: twenty short jobs at once, and a short job behind a long one.

The pollers speak HTTP over bare sockets, so that they leave the cores to the service.
"""

import argparse
import asyncio
import json
import statistics
import tempfile
import time
from typing import Any
from urllib.parse import urlsplit

from benchmarks.data import graph_path
from benchmarks.service_deadlines import allowance, lateness
from tests.app.service import Service, serving

_DEADLINE = 2.0


class _Connection:
    def __init__(self, url: str) -> None:
        self._address = urlsplit(url)

    async def __aenter__(self) -> "_Connection":
        streams = await asyncio.open_connection(self._address.hostname, self._address.port)
        self._reader, self._writer = streams
        return self

    async def __aexit__(self, *_error: object) -> None:
        self._writer.close()

    async def ask(self, path: str, body: Any = None) -> bytes:
        content = json.dumps(body) if body else ""
        self._writer.write(
            f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: "
            f"application/json\r\nContent-Length: {len(content)}\r\n\r\n{content}".encode()
        )
        head = await self._reader.readuntil(b"\r\n\r\n")
        if not head.startswith(b"HTTP/1.1 2"):
            raise RuntimeError(head.decode())
        length = int(head.partition(b"content-length: ")[2].partition(b"\r")[0])
        return await self._reader.readexactly(length)


async def _crowd(
    url: str, body: Any, jobs: int, pollers: int, interval: float
) -> tuple[list[Any], list[float]]:
    """The jobs, each with how late it was read, and the seconds that each poll took."""
    paths: list[str] = []
    polls: list[float] = []

    async def use() -> Any:
        async with _Connection(url) as connection:
            paths.append(path := json.loads(await connection.ask("/census", body))["url"])
            job = json.loads(await connection.ask(f"{path}?wait=60"))
            return job | {"late": lateness(job, time.time())}

    async def poll(number: int) -> None:
        async with _Connection(url) as connection:
            await asyncio.sleep(interval * number / pollers)
            while not users.done():
                if paths:
                    began = time.perf_counter()
                    await connection.ask(f"{paths[number % len(paths)]}/status")
                    polls.append(time.perf_counter() - began)
                await asyncio.sleep(interval)

    users = asyncio.gather(*(use() for _ in range(jobs)))
    await asyncio.gather(*map(poll, range(pollers)))
    return await users, polls


def _row(service: Service, label: str, body: Any, jobs: int, pollers: int, interval: float) -> str:
    ended, polls = asyncio.run(_crowd(service.url, body, jobs, pollers, interval))
    works = [service.get(f"{job['url']}/history")["work"] for job in ended]
    totals = [job["total"] for job in ended]
    widths = [(t["high"] - t["low"]) / 2 / t["estimate"] for t in totals if t["high"]]
    cells = [
        label,
        f"{sum(job['late'] <= allowance(_DEADLINE) for job in ended)} of {jobs}",
        f"{max(job['late'] for job in ended) * 1000:+.0f}",
        sum(bool(total["estimate"]) for total in totals),
        len(widths),
        f"±{statistics.median(widths):.1%}" if widths else "",
        f"{min(works):.2f} to {max(works):.2f}",
        f"{len(polls):,}",
        f"{statistics.quantiles(polls, n=100)[-1] * 1000:.0f}",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", default="auto")
    parser.add_argument("-k", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=20)
    parser.add_argument("--pollers", type=int, default=50)
    parser.add_argument("--interval", type=float, default=0.1, help="seconds between polls")
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    print(
        f"| 2 s jobs, brightkite k={given.k} | On time | Latest (ms) | With estimates | "
        "With intervals | Median total | Work each (s) | Polls | Poll p99 (ms) |\n"
        + "|---" * 9
        + "|"
    )
    with tempfile.TemporaryDirectory() as folder, serving(folder, workers=2) as service:
        graph_id = service.upload(graph_path("brightkite").read_bytes())
        body = {"graph_id": graph_id, "k": given.k, "deadline": _DEADLINE, "method": given.method}
        print(_row(service, "alone", body, 1, 1, given.interval), flush=True)
        long = service.start(graph_id=graph_id, k=6, deadline="1h", method="esu")
        time.sleep(5)
        print(_row(service, "behind a one-hour job", body, 1, 1, given.interval), flush=True)
        service.http.delete(long["url"])
        label = f"{given.jobs} at once, {given.pollers} clients polling"
        for _ in range(given.rounds):
            print(_row(service, label, body, given.jobs, given.pollers, given.interval), flush=True)


if __name__ == "__main__":
    main()
