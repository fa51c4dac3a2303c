"""How well RQ workers are used: their busy share, and two against one on an exact count."""

import argparse
import tempfile

from benchmarks.data import graph_path
from tests.app.service import serving

_EXACT = [("jazz", 6), ("brightkite", 4)]
_SAMPLED = ("brightkite", 5)
_DEADLINE = 10


def _measure(workers: int, repeats: int) -> tuple[list[float], float]:
    """The best time of each exact case, and the share of a sampled job spent in finished tasks."""
    with tempfile.TemporaryDirectory() as folder, serving(folder, workers=workers) as service:

        def run(name: str, k: int, **options: object) -> dict:
            graph_id = service.upload(graph_path(name).read_bytes())
            return service.run(graph_id=graph_id, k=k, method="esu", **options)

        times = [min(run(*case, exact=True)["elapsed"] for _ in range(repeats)) for case in _EXACT]
        job = run(*_SAMPLED, deadline=_DEADLINE)
        return times, service.get(f"{job['url']}/history")["work"] / (workers * _DEADLINE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    (one, busy_one), (two, busy_two) = _measure(1, repeats), _measure(2, repeats)
    print("| Case | One worker | Two workers | Speed-up |\n|---|---|---|---|")
    for (name, k), slow, fast in zip(_EXACT, one, two, strict=True):
        print(f"| {name} k={k}, exact | {slow:.2f} s | {fast:.2f} s | {slow / fast:.2f} |")
    label = f"{_SAMPLED[0]} k={_SAMPLED[1]}, {_DEADLINE} s: time in finished tasks"
    print(f"| {label} | {busy_one:.1%} | {busy_two:.1%} | |")


if __name__ == "__main__":
    main()
