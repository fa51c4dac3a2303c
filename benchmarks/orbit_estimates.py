"""The coverage, errors and widths of estimated orbits, against the exact rows.

    python -m benchmarks.orbit_estimates
    python -m benchmarks.orbit_estimates --cases enron-u5,slashdot-d4 --deadline 1 --runs 2
    python -m benchmarks.orbit_estimates --cases jazz-u5 --edges --non-induced

Only estimated cells are scored. Hubs are the hundredth of the rows with the largest sums, and
leaves the half with the smallest. It fails if some group is covered clearly less than 93%.
"""

import argparse
import sys
from typing import Any, NamedTuple

import numpy as np

from benchmarks.data import SHARED, real_graph
from subcensus import Graph, OrbitCounts, orbits, read_graph
from subcensus.arrays import Array, Floats

CASES = "jazz-u5,facebook-u5,as-caida-u5,egos-u5,two-sides-u5,two-hubs-u5,polblogs-d4"
GOAL = 0.93
_FEWEST_CELLS = 200  # with fewer, a group's coverage is mostly luck
_CLEARLY = 4  # standard errors


class Scores(NamedTuple):
    """By run, row and column."""

    truth: Floats
    estimate: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, truth: Array, results: list[OrbitCounts]) -> "Scores":
        found = np.array([(one.counts, one.low, one.high) for one in results], float).swapaxes(0, 1)
        return cls(np.broadcast_to(truth.astype(float), found[0].shape), *found)

    @property
    def held(self) -> Array:
        return (self.low <= self.truth) & (self.truth <= self.high)

    def groups(self) -> dict[str, Array]:
        """Of the cells that are not 0 in truth, since a 0 is always held."""
        scored = (self.low < self.high) & (self.truth > 0) & ~np.isnan(self.estimate)
        sums = self.truth[0].sum(axis=1, keepdims=True)
        return {
            "all": scored,
            "hubs": scored & (sums >= np.quantile(sums, 0.99)),
            "leaves": scored & (sums <= np.median(sums)),
            "missed": scored & (self.estimate == 0),
        }

    def tallies(self) -> dict[str, tuple[int, int]]:
        """The cells that were held, and all, for each group and for each orbit."""
        held, groups = self.held, self.groups()
        tallies = {name: (int((held & one).sum()), int(one.sum())) for name, one in groups.items()}
        by_orbit = (held & groups["all"]).sum(axis=(0, 1)), groups["all"].sum(axis=(0, 1))
        return tallies | {f"column {n}": pair for n, pair in enumerate(zip(*by_orbit, strict=True))}


def _graph(name: str, directed: bool) -> Graph:
    hard = SHARED / "hard" / f"{name}.txt.gz"
    return read_graph(hard, directed=directed) if hard.exists() else real_graph(name, directed)


def _share(held: int, cells: int) -> str:
    return f"{held / cells:.1%}" if cells else ""


def _errors(scores: Scores, cells: Array) -> str:
    """The median error, and the median half-width, as shares of the count."""
    truth, estimate, low, high = (one[cells] for one in scores)
    if not len(truth):
        return ""
    error, width = np.median(abs(estimate - truth) / truth), np.median((high - low) / 2 / truth)
    return f"{error:.1%}, ±{width:.1%}"


def _measure(case: str, runs: int, what: dict[str, Any], effort: dict[str, Any]) -> bool:
    name, _, size = case.rpartition("-")
    graph, k = _graph(name, size[0] == "d"), int(size[1])
    truth = orbits(graph, k, exact=True, **what).counts
    results = [orbits(graph, k, seed=seed, workers=1, **what, **effort) for seed in range(runs)]
    scores = Scores.of(truth, results)
    groups, tallies = scores.groups(), scores.tallies()
    judged = [pair for pair in tallies.values() if pair[1] >= _FEWEST_CELLS]
    by_orbit = [pair for name, pair in tallies.items() if name not in groups and pair in judged]
    certain = scores.low == scores.high
    cells = [
        case,
        f"{np.mean([one.elapsed for one in results]):.2f} s",
        f"{certain.mean():.0%}",
        f"{np.isnan(scores.estimate).mean():.0%}",
        *(_share(*tallies[name]) for name in groups),
        _share(*min(by_orbit, key=lambda pair: pair[0] / pair[1], default=(0, 0))),
        f"{groups['missed'].sum() / (scores.truth > 0).sum():.0%}",
        *(_errors(scores, groups[name]) for name in ("all", "hubs")),
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return bool(scores.held[certain].all()) and all(
        held >= GOAL * count - _CLEARLY * (GOAL * (1 - GOAL) * count) ** 0.5
        for held, count in judged
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", default=CASES)
    parser.add_argument("--draws", type=int, default=1000, help="for each row")
    parser.add_argument("--deadline", type=float, help="seconds, instead of --draws")
    parser.add_argument("--runs", type=int, default=1)
    parser.add_argument("--edges", action="store_true")
    parser.add_argument("--non-induced", action="store_true")
    given = parser.parse_args()
    what = {"of": "edges" if given.edges else "vertices", "induced": not given.non_induced}
    effort = {"deadline": given.deadline} if given.deadline else {"draws": given.draws}
    print(
        "| Case | Time | Certain | Unknown | Held | Of hubs | Of leaves | Of missed | Worst orbit "
        f"| Missed | Median error, interval | Of hubs |\n{'|---' * 12}|"
    )
    passed = [_measure(case, given.runs, what, effort) for case in given.cases.split(",")]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
