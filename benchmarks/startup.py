"""The short way in: `--help`, a first `count` and a warm one, each from process start to exit.

A first run gets an empty kernel cache. Importing Numba is timed too, as the floor of a count.
"""

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

SUBCENSUS = [sys.executable, "-m", "subcensus"]
VERTICES, EDGES = 100, 400
# Seconds.
HELP_TARGET, WARM_TARGET, FIRST_TARGET = 0.3, 1.5, 30.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="runs behind each warm median")
    repeats = parser.parse_args().repeats
    print("| Command | Wall time | CPU time | Target |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder, "small.txt")
        np.savetxt(graph, np.random.default_rng(1).integers(VERTICES, size=(EDGES, 2)), fmt="%d")
        environment = os.environ | {"SUBCENSUS_CACHE_DIR": str(Path(folder, "cache"))}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode

        def row(title: str, command: list[str], runs: int, target: float | None) -> None:
            times = [timed(command, environment) for _ in range(runs)]
            wall, cpu = map(statistics.median, zip(*times, strict=True))
            goal = f"{target:g} s" if target else ""
            print(f"| {title} | {wall:.2f} s | {cpu:.2f} s | {goal} |", flush=True)

        count = [*SUBCENSUS, "count", str(graph), "-k"]
        row("`subcensus --help`", [*SUBCENSUS, "--help"], repeats, HELP_TARGET)
        row("`subcensus count -k 3`, first run", [*count, "3"], 1, FIRST_TARGET)
        shutil.rmtree(environment["SUBCENSUS_CACHE_DIR"])
        row("`subcensus count -k 5`, first run", [*count, "5"], 1, FIRST_TARGET)
        row("`subcensus count -k 5`, warm", [*count, "5"], repeats, WARM_TARGET)
        row("`subcensus count -k 4`, first run after that", [*count, "4"], 1, FIRST_TARGET)
        row("`subcensus count -k 4`, warm", [*count, "4"], repeats, WARM_TARGET)
        row("`python -c 'import numba'`", [sys.executable, "-c", "import numba"], repeats, None)


def timed(command: list[str], environment: dict[str, str]) -> tuple[float, float]:
    """Wall and CPU seconds."""
    began, used = time.perf_counter(), children_cpu()
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return time.perf_counter() - began, children_cpu() - used


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    main()
