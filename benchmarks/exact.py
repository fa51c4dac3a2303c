"""Exact censuses on one core, beside igraph, FaSE and gtrieScanner.

    python -m benchmarks.exact                  the quick tables
    python -m benchmarks.exact all --fase PATH --gtriescanner PATH
    python -m benchmarks.exact peers --cases jazz-u5,celegans-d4 --fase PATH --cap 60

The tables:
    peers     esu and gtrie beside FaSE and gtrieScanner, where their binaries are given
    igraph    the same beside igraph's motifs_randesu, on cases small enough for it
    papers    the totals and numbers of classes that have been published
    workers   two threads beside one, by the wall clock
    auto      auto under its default deadline beside an exact esu, by the wall clock
    classes   one class by gtrie beside the whole census by esu

Every tool's counts are compared, class by class. The exit status is 1 if any differ.
"""

import argparse
import functools
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks import peers
from benchmarks.data import real_graph, reference
from benchmarks.peers import Case, Run
from subcensus import census
from subcensus.engine.task import EVERYTHING, WHOLE, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.methods.esu import method as esu

# The total and the number of classes, where the papers give them.
PUBLISHED = {
    "jazz-u6": (1_266_953_062, 112),
    "celegans-d6": (1_309_307_357, 286_376),
    "netscience-u9": (None, 14_151),
    "gnutella31-d6": (9_806_726_769, 2_714),
    "slashdot-d4": (24_159_680_898, None),
}
CASES = {
    "peers": "jazz-u6,email-u6,power-u8,netscience-u9,polblogs-d4,gnutella31-d5,celegans-d6",
    "igraph": "jazz-u5,email-u5,polblogs-d4",
    "papers": ",".join(PUBLISHED),
    "workers": "jazz-u5,as-caida-u4,jazz-u6,as-caida-u5,dblp-u5,slashdot-u5",
    "auto": "power-u8,road-us-u7,email-u6,gnutella31-d5,jazz-u6",
    "classes": "brightkite-u5",
}
QUICK = ["peers", "classes"]

_MOST_K_FOR_GTRIE = {False: 8, True: 5}
_ONLY_BY_FORMULA = ("dblp-u5", "slashdot-u5")  # the others would take hours
_PEER_COUNTER = 2**32  # FaSE and gtrieScanner count in 32 bits
_REPEATS = 3
_TURNS = 7
_SLICES = 64
_SLICING_SECONDS = 5.0
DIFFER = "DIFFER"

Row = list[str]
Tool = Callable[[Case, int, Path], Run]


def beside(rivals: dict[str, Tool], cases: list[Case], cap: int, folder: Path) -> Iterator[Row]:
    yield ["Case", "esu", "gtrie", *rivals, "Fastest peer / esu", "Counts"]
    ratios, bound = [], ""
    for case in cases:
        ours = peers.in_python("esu", case, cap, folder)
        listable = case.k <= _MOST_K_FOR_GTRIE[case.directed]
        by_trie = peers.in_python("gtrie", case, cap, folder) if listable else None
        theirs = {name: rival(case, cap, folder) for name, rival in rivals.items()}
        agree = [_agree(ours, by_trie, None)] if by_trie else []
        agree += [
            _agree(ours, run, None if name == "igraph" else _PEER_COUNTER)
            for name, run in theirs.items()
        ]
        verdict = DIFFER if False in agree else "agree" if True in agree else "not compared"
        ratio = ""
        if theirs and ours.counts is not None:
            best = min(theirs.values(), key=lambda run: run.seconds)
            ratios.append(best.seconds / ours.seconds)
            ratio = f"{'over ' * (best.counts is None)}{ratios[-1]:.1f}"
            bound = "over " if best.counts is None else bound
        yield [str(case), *map(_cell, (ours, by_trie, *theirs.values())), ratio, verdict]
    if len(ratios) == len(cases):
        mean = f"{bound}{statistics.geometric_mean(ratios):.1f}"
        yield ["Geometric mean", *[""] * (2 + len(rivals)), mean, ""]


def papers(cases: list[Case], cap: int, folder: Path) -> Iterator[Row]:
    yield ["Case", "Occurrences", "Classes", "esu", "Published"]
    for case in cases:
        run = peers.in_python("esu", case, cap, folder)
        if run.counts is None:
            yield [str(case), "", "", _cell(run), "not compared"]
            continue
        figures = sum(run.counts.values()), sum(map(bool, run.counts.values()))
        given = zip(figures, PUBLISHED.get(str(case), (None, None)), strict=True)
        agree = [ours == theirs for ours, theirs in given if theirs]
        verdict = "none" if not agree else "agree" if all(agree) else DIFFER
        yield [str(case), *(f"{figure:,}" for figure in figures), _cell(run), verdict]


def workers(cases: list[Case]) -> Iterator[Row]:
    """Cores that share a cache or a host slow each other. Two separate jobs show how much."""
    yield ["Case", "Method", "One thread", "Two threads", "Ratio", "Of separate jobs", "Counts"]
    for case in cases:
        for method in ["formula"] if str(case) in _ONLY_BY_FORMULA else ["esu", "gtrie"]:
            classes = [f"{case.k}-cycle"] if method == "gtrie" else None
            count = functools.partial(_exact, case, method=method, classes=classes)
            rounds = [(count(workers=1), count(workers=2), *_at_once(count)) for _ in range(_TURNS)]
            columns = zip(*rounds, strict=True)
            one, two, *apart = (statistics.median(run.elapsed for run in runs) for runs in columns)
            counts = [{row.id: row.exact_count for row in run} for runs in rounds for run in runs]
            yield [
                *(str(case), f"{method}, {classes[0]}" if classes else method),
                *(f"{one:.3g} s", f"{two:.3g} s", f"{one / two:.2f}"),
                f"{2 * one / statistics.mean(apart):.2f}",
                "agree" if all(other == counts[0] for other in counts) else DIFFER,
            ]


def auto(cases: list[Case]) -> Iterator[Row]:
    yield ["Case", "esu", "auto", "auto / esu", "Counts"]
    for case in cases:
        plain = functools.partial(census, real_graph(case.graph, case.directed), case.k, workers=1)
        pairs = [(plain(method="esu", exact=True), plain()) for _ in range(_TURNS)]
        columns = zip(*pairs, strict=True)
        times = [statistics.median(run.elapsed for run in runs) for runs in columns]
        ratio = statistics.median(chosen.elapsed / forced.elapsed for forced, chosen in pairs)
        counts = [{row.id: row.exact_count for row in run} for run in pairs[-1]]
        verdict = "agree" if counts[0] == counts[1] else DIFFER
        yield [str(case), *(f"{seconds:.3g} s" for seconds in times), f"{ratio:.2f}", verdict]


def _at_once(count: Callable[..., Any]) -> list[Any]:
    with ThreadPoolExecutor(2) as threads:
        return list(threads.map(lambda _: count(workers=1), range(2)))


def classes(cases: list[Case]) -> Iterator[Row]:
    yield ["Case", "Class", "Count", "gtrie", "All classes by esu", "Ratio", "Reference"]
    for case in cases:
        clique, seconds = f"{case.k}-clique", []
        for _ in range(1 + _REPEATS):  # the first loads the kernels
            began = time.process_time()
            found = _exact(case, method="gtrie", classes=[clique], workers=1)[clique]
            seconds.append(time.process_time() - began)
        one = statistics.median(seconds[1:])
        whole, slices = _time_of_esu(case)
        truth = reference(*case)["counts"].get(found.id, 0)
        basis = "" if slices == _SLICES else f", from {slices} of {_SLICES} slices"
        yield [
            *(str(case), clique, f"{found.exact_count:,}", f"{one:.3g} s", f"{whole:.3g} s{basis}"),
            *(f"{whole / one:.0f}", "agree" if found.exact_count == truth else DIFFER),
        ]


def _time_of_esu(case: Case) -> tuple[float, int]:
    """CPU seconds for all slices of the second level, from as many as fit a few seconds."""
    for directed in (False, True):
        esu.warm(4, directed)
    workspace, width = Workspace(real_graph(case.graph, case.directed)), WHOLE // _SLICES

    def seconds_of(start: int, width: int) -> float:
        windows = (EVERYTHING, (start, width), *[EVERYTHING] * (esu.levels(case.k) - 2))
        task = Task(routine="esu", k=case.k, seed=1, allowance=0, expected=0, windows=windows)
        began = time.process_time()
        esu.run(workspace, task, TaskTimer())
        return time.process_time() - began

    seconds_of(0, 0)  # prepares the workspace
    floor, seconds = seconds_of(0, 0), []  # a whole census pays the floor once, not for each slice
    while len(seconds) < _SLICES and sum(seconds) < _SLICING_SECONDS:
        seconds.append(seconds_of(len(seconds) * width, width) - floor)
    return floor + statistics.mean(seconds) * _SLICES, len(seconds)


def _exact(case: Case, **options: Any) -> Any:
    return census(real_graph(case.graph, case.directed), case.k, exact=True, **options)


def _agree(ours: Run, theirs: Run, modulus: int | None) -> bool | None:
    if ours.counts is None or theirs.counts is None:
        return None
    codes = ours.counts.keys() | theirs.counts.keys()
    differences = (ours.counts.get(code, 0) - theirs.counts.get(code, 0) for code in codes)
    return not any(difference % modulus if modulus else difference for difference in differences)


def _cell(run: Run | None) -> str:
    if run is None:
        return ""
    time_taken = f"over {run.seconds:.0f}" if run.counts is None else f"{run.seconds:.3g}"
    return f"{time_taken} s, {run.megabytes:,.0f} MB{f' ({run.mode})' if run.mode else ''}"


def print_table(rows: Iterator[Row]) -> bool:
    """Print a Markdown table as its rows arrive; whether all counts in it agree."""
    head, agree = next(rows), True
    print(f"| {' | '.join(head)} |\n{'|---' * len(head)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
        agree &= DIFFER not in row
    print()
    return agree


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"all, {', '.join(CASES)}")
    parser.add_argument("--cases", help="instead of each table's own, such as jazz-u5,ecoli-d4")
    parser.add_argument("--fase", type=Path, metavar="PATH")
    parser.add_argument("--gtriescanner", type=Path, metavar="PATH")
    parser.add_argument("--cap", type=int, default=900, help="CPU seconds for one process")
    given = parser.parse_args()
    if unknown := set(given.tables) - {"all", *CASES}:
        parser.error(f"there is no table {unknown.pop()}; choose from all, {', '.join(CASES)}")

    rivals: dict[str, Tool] = {}
    if given.fase:
        rivals["FaSE"] = functools.partial(peers.fase, given.fase.resolve())
    if given.gtriescanner:
        scanner = given.gtriescanner.resolve()
        rivals["gtrieScanner"] = functools.partial(peers.gtrie_scanner, scanner)
    igraph: dict[str, Tool] = {"igraph": functools.partial(peers.in_python, "igraph")}

    agree = True
    with tempfile.TemporaryDirectory() as folder:
        apart = {"cap": given.cap, "folder": Path(folder)}
        tables = {
            "peers": functools.partial(beside, rivals, **apart),
            "igraph": functools.partial(beside, igraph, **apart),
            "papers": functools.partial(papers, **apart),
            "workers": workers,
            "auto": auto,
            "classes": classes,
        }
        for name in tables if "all" in given.tables else given.tables or QUICK:
            cases = [*map(Case.parse, (given.cases or CASES[name]).split(","))]
            agree &= print_table(tables[name](cases))
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
