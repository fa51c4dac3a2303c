"""Exact orbit counts on one core, reading included, beside ORCA.

    python -m benchmarks.orbits --orca PATH
    python -m benchmarks.orbits --orca PATH --cases facebook-u5,dblp-u5,slashdot-d4 --cap 600

Times are of CPU. Both tools read and write plain text; ours leaves out the start of Python. The
exit status is 1 if any count differs from ORCA's.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.data import edges_of
from benchmarks.formula import cpu_seconds, write_with_header
from benchmarks.peers import Case
from subcensus import OrbitCounts, orbits

CASES = "jazz-u5,email-u5,road-us-u5,brightkite-u4,polblogs-d4"


def _ours(case: Case, folder: Path) -> tuple[float, float, OrbitCounts]:
    """The seconds up to the array, and with the CSV written too."""
    path, results = folder / "edges.txt", []
    np.savetxt(path, edges_of(case.graph), fmt="%d")

    def count() -> None:
        results.append(orbits(path, case.k, exact=True, directed=case.directed, workers=1))
        np.asarray(results[-1])

    def write() -> None:
        with (folder / "ours.csv").open("w") as file:
            file.writelines(results[-1].csv())

    counting = cpu_seconds(count, 1)
    return counting, counting + cpu_seconds(write, 1), results[-1]


def run_orca(
    binary: Path, graph: str, of: str, k: int, cap: int, folder: Path
) -> tuple[float, np.ndarray | None]:
    """`of` is "node" or "edge". No counts if it reached the cap."""
    path, output = folder / "edges.in", folder / "orca.out"
    write_with_header(graph, path)
    command, ended = [binary.resolve(), of, str(k), path, output], []

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (cap, cap))

    def run() -> None:
        ended.append(subprocess.run(command, capture_output=True, preexec_fn=limit))

    seconds = cpu_seconds(run, 1)
    if ended[0].returncode and seconds > cap - 1:
        return cap, None
    ended[0].check_returncode()
    return seconds, np.loadtxt(output, np.int64)


def _compare(case: Case, orca: Path | None, cap: int, folder: Path) -> bool:
    counting, in_all, result = _ours(case, folder)
    cells, agree = ["", "", ""], True
    if orca and not case.directed and case.k > 3:
        seconds, counts = run_orca(orca, case.graph, "node", case.k, cap, folder)
        over, verdict = "over ", "not compared"
        if counts is not None:
            agree = np.array_equal(counts[list(result.labels)], result.counts)
            over, verdict = "", "agree" if agree else "DIFFER"
        cells = [f"{over}{seconds:.3g} s", f"{over}{seconds / in_all:.1f}", verdict]
    print(f"| {case} | {counting:.3g} s | {in_all:.3g} s | {' | '.join(cells)} |", flush=True)
    return agree


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--orca", type=Path, help="ORCA's binary")
    parser.add_argument("--cases", default=CASES)
    parser.add_argument("--cap", type=int, default=15, help="seconds of CPU for a run of ORCA")
    given = parser.parse_args()
    print(f"| Case | To the array | To CSV | ORCA | ORCA / to CSV | Counts |\n{'|---' * 6}|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for directed in (False, True):  # loads the kernels and the reader
            _ours(Case("dolphins", 4 if directed else 5, directed), folder)
        cases = map(Case.parse, given.cases.split(","))
        agree = [_compare(case, given.orca, given.cap, folder) for case in cases]
    return 0 if all(agree) else 1


if __name__ == "__main__":
    sys.exit(main())
