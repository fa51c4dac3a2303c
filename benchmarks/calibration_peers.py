"""Other samplers, given a budget of CPU time. Reading the graph is free, for them as for us."""

import functools
import multiprocessing
import resource
import signal
import subprocess
import tempfile
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.calibration_scores import Case, Run, errors_of, truth
from benchmarks.data import edges_of
from subcensus.classes.parse import parse_class

_IGRAPH_MOST_K = {False: 6, True: 4}
_LAST_LEVEL_KEPT = 0.1  # with less, igraph's time goes to the walk and to tossing coins
_IGRAPH_PASSES = 8  # that are expected to fit the budget
_TOSSES_PER_SEED = 10_007
_PILOT_SECONDS = 0.5
_FEWEST_SAMPLES = 1000


def igraph_covers(case: Case) -> bool:
    return case.k <= _IGRAPH_MOST_K[case.directed]


def run_igraph(case: Case, cpu: float, seed: int) -> Run:
    """The mean of the passes of `motifs_randesu` that end in time.

    One pass that met a hub would otherwise leave no answer at all. It cuts at the second and last
    levels only, since its cuts at the others are biased, and is told the true total to size them.
    """
    total = sum(map(int, truth(case).values()))
    kept = min(cpu / _IGRAPH_PASSES / (total * _igraph_seconds_per_occurrence(case.k)), 1.0)
    ours, theirs = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(
        target=_sample_until_stopped, args=(_igraph_of(case), case.k, kept, cpu, seed, theirs)
    )
    child.start()
    theirs.close()
    passes = []
    try:
        while True:
            passes.append(ours.recv())
    except EOFError:
        child.join()
    if child.exitcode != -signal.SIGPROF:
        raise RuntimeError(f"igraph's sampler ended with the status {child.exitcode}")
    means = np.mean(passes, axis=0) / (kept * _LAST_LEVEL_KEPT) if passes else []
    estimates = {_igraph_class(case, number): mean for number, mean in enumerate(means) if mean > 0}
    return Run(errors_of(case, estimates), cpu)


def _cuts(k: int, kept: float) -> list[float]:
    return [0, 1 - kept, *[0] * (k - 3), 1 - _LAST_LEVEL_KEPT]


def _sample_until_stopped(
    graph: Any, k: int, kept: float, cpu: float, seed: int, pipe: Connection
) -> None:
    # The C generator takes no seed and every child inherits its state, so skip ahead in it.
    type(graph).Ring(3).random_walk(0, _TOSSES_PER_SEED * seed)
    signal.setitimer(signal.ITIMER_PROF, cpu)  # its signal ends the process
    while True:
        pipe.send(graph.motifs_randesu(k, _cuts(k, kept)))


@functools.cache
def _igraph_of(case: Case) -> Any:
    import igraph

    # Python's generator, igraph's default here, would slow every toss of a coin.
    igraph.set_random_number_generator(None)
    return igraph.Graph(edges_of(case.name).tolist(), directed=case.directed).simplify()


@functools.cache
def _igraph_seconds_per_occurrence(k: int) -> float:
    """Of the part of the graph that is walked."""
    graph, found, start = _igraph_of(Case("email", k, False)), 0.0, time.process_time()
    while time.process_time() - start < _PILOT_SECONDS:
        found += np.nansum(graph.motifs_randesu(k, _cuts(k, 0.02))) / _LAST_LEVEL_KEPT
    return (time.process_time() - start) / found


@functools.cache
def _igraph_class(case: Case, number: int) -> str:
    import igraph

    edges = igraph.Graph.Isoclass(case.k, number, directed=case.directed).get_edgelist()
    return parse_class(edges, case.k, case.directed).id


class Blant:
    """BLANT's default sampler on one thread. Its `canon_maps` must lie beside the binary."""

    def __init__(self, binary: Path) -> None:
        self._binary = binary.resolve()
        self._folder = tempfile.TemporaryDirectory()
        self._costs: dict[Case, tuple[float, float]] = {}

    def covers(self, case: Case) -> bool:
        lookup = self._binary.parent / "canon_maps" / f"canon_map{case.k}.bin"
        return not case.directed and lookup.exists()

    def run(self, case: Case, cpu: float, seed: int) -> Run:
        if case not in self._costs:
            self._costs[case] = self._measure(case)
        reading, per_sample = self._costs[case]
        estimates, seconds = self._sample(case, max(int(cpu / per_sample), 1), seed)
        # Noise in the time of reading a large graph can outweigh a small budget.
        return Run(errors_of(case, estimates), seconds - reading if cpu > reading else cpu)

    def _measure(self, case: Case) -> tuple[float, float]:
        """The CPU seconds of reading the graph, and of one sample."""
        edges = np.unique(np.sort(edges_of(case.name), axis=1), axis=0)
        np.savetxt(self._path(case), edges, "%d")
        samples, spent = _FEWEST_SAMPLES, 0.0
        reading = min(self._sample(case, samples, seed)[1] for seed in range(2))
        while spent < max(_PILOT_SECONDS, reading):
            samples *= 4
            spent = self._sample(case, samples, 0)[1] - reading
        return reading, spent / (samples - _FEWEST_SAMPLES)

    def _path(self, case: Case) -> Path:
        return Path(self._folder.name, f"{case.name}.el")

    def _sample(self, case: Case, samples: int, seed: int) -> tuple[dict[str, float], float]:
        flags = [f"-k{case.k}", f"-n{samples}", f"-r{seed + 1}", "-t1", "-mf", "-dd"]
        before = _children_cpu()
        output = subprocess.run(
            [self._binary, *flags, self._path(case)],
            cwd=self._binary.parent,
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        ).stdout
        rows = [line.split() for line in output.splitlines()]
        if not rows:
            raise RuntimeError("BLANT printed no counts; build it with its lookup tables")
        estimates = {_blant_class(case.k, int(number)): float(count) for count, number in rows}
        return estimates, _children_cpu() - before


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _blant_class(k: int, number: int) -> str:
    """The number is the lower triangle of the adjacency matrix, its last cell the lowest bit."""
    cells = [(row, column) for row in range(k) for column in range(row)][::-1]
    return parse_class([cell for bit, cell in enumerate(cells) if number >> bit & 1], k, False).id
