"""Exact typed censuses on one core, beside FANMOD+.

    python -m benchmarks.typed --fanmod PATH
    python -m benchmarks.typed --cases hprd-u3

Our time is the CPU time of the whole call, with the graph read. That of FANMOD+ is the time that it
reports for its enumeration. Each is the median of some turns. Our rows are compared with the
reference, and the total with that of FANMOD+. The exit status is 1 if any differ.
"""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.calibration_tables import print_header, print_row
from benchmarks.data import typed_edges, typed_graph, typed_reference
from benchmarks.peers import Case
from subcensus import Graph, Result, census

_CASES = "trrust-d3,trrust-d4,bitcoin-alpha-u4,enzymes-u5"
_TURNS = 3


def _ours(graph: Graph, k: int) -> tuple[float, Result]:
    began = time.process_time()
    result = census(graph, k, exact=True, workers=1)
    return time.process_time() - began, result


def _fanmod(binary: Path, graph: Graph, k: int, folder: Path) -> tuple[float, int]:
    """Its seconds and its total. It is given the same graph, with each union as one colour."""
    assert graph.types is not None
    names, types, links, _ = graph.types
    sources = np.repeat(np.arange(graph.vertices), np.diff(graph.csr.offsets))
    targets, arcs = graph.csr.neighbours, links & (1 << names.arc_bits) - 1
    columns = [sources, targets]
    columns += [types[sources], types[targets]] * bool(names.vertex) + [arcs] * bool(names.edge)
    listed = (arcs > 0) & (graph.directed | (sources < targets))
    np.savetxt(folder / "graph.txt", np.column_stack(columns)[listed], fmt="%d")
    flags = {"-V": names.vertex, "-E": names.edge, "-d": graph.directed}
    command = [str(binary), "-i", "graph.txt", "-o", "out.txt", "-r", "0", "-s", str(k)]
    command += [flag for flag, wanted in flags.items() if wanted]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    report = (folder / "out.txt").read_text()
    seconds = re.findall(r"Enumeration took ([\d.]+)", report)[0]
    return float(seconds), int(re.findall(r"(\d+) subgraphs were enumerated", report)[0])


def _equals_reference(case: Case, result: Result) -> bool:
    rows = [[one.shape, one.vertex_types, one.edge_types, one.exact_count] for one in result]
    return sorted(rows) == sorted(typed_reference(*case)["rows"])


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cases", default=_CASES)
    parser.add_argument("--fanmod", type=lambda text: Path(text).resolve(), metavar="PATH")
    given = parser.parse_args()

    ratios, all_agree = [], True
    print_header("Case", "Occurrences", "Classes", "subcensus", "FANMOD+", "Ratio", "Counts")
    for case in map(Case.parse, given.cases.split(",")):
        graph = typed_graph(typed_edges(case.graph), case.directed)
        _, result = _ours(graph, case.k)  # loads the kernels
        ours, theirs, agree = [], [], _equals_reference(case, result)
        for _ in range(_TURNS):
            ours.append(_ours(graph, case.k)[0])
            if given.fanmod:
                with tempfile.TemporaryDirectory() as folder:
                    seconds, total = _fanmod(given.fanmod, graph, case.k, Path(folder))
                theirs.append(seconds)
                agree &= total == result.total.estimate
        cells = [f"{statistics.median(ours):.3g} s", "", ""]
        if theirs:
            ratios.append(statistics.median(theirs) / statistics.median(ours))
            cells[1:] = f"{statistics.median(theirs):.3g} s", f"{ratios[-1]:.0f}"
        sizes = f"{result.total.estimate:,.0f}", f"{len(result):,}"
        print_row(case, *sizes, *cells, "agree" if agree else "DIFFER")
        all_agree &= agree
    if ratios:
        print_row("Geometric mean", *[""] * 4, f"{statistics.geometric_mean(ratios):.0f}", "")
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
