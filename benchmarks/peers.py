"""One exact census by one tool, in a process of its own: its CPU time, peak memory and counts.

Reading the graph, loading kernels and building a peer's trie are never timed. A peer is charged
its process's CPU time or the computing time that it reports, whichever is less. Needs Linux.
"""

import json
import os
import re
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.data import edges_of, real_graph
from subcensus import census
from subcensus.classes.canonical import canonical_codes
from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.classes.codes import decode, encode

_MOST_CLASSES_IN_A_TRIE = 2_000_000
_POLL = 0.02
_KILOBYTES_PER_MEGABYTE = 1024
_USER_AND_SYSTEM_TIME = slice(11, 13)
_ROOT = Path(__file__).parents[1]


class Case(NamedTuple):
    graph: str
    k: int
    directed: bool

    @classmethod
    def parse(cls, name: str) -> "Case":
        """From a name such as `jazz-u5` or `celegans-d4`."""
        graph, size = name.rsplit("-", 1)
        return cls(graph, int(size[1:]), size[0] == "d")

    def __str__(self) -> str:
        return f"{self.graph}-{'d' if self.directed else 'u'}{self.k}"


class Run(NamedTuple):
    seconds: float  # of CPU; the cap, if it was reached
    megabytes: float
    counts: dict[int, int] | None  # by code; None if it reached the cap
    mode: str = ""


class _Process(NamedTuple):
    seconds: float
    megabytes: float
    output: str | None  # None if it reached the cap


def in_python(tool: str, case: Case, cap: int, folder: Path) -> Run:
    """By igraph, or by one of our methods."""
    command = [sys.executable, "-m", "benchmarks.peers", tool, str(case)]
    process = _run(command, cap, folder, _ROOT)
    if process.output is None:
        return Run(cap, process.megabytes, None)
    seconds, megabytes, counts = json.loads(process.output)
    return Run(seconds, megabytes, dict(counts))


def fase(binary: Path, case: Case, cap: int, folder: Path) -> Run:
    command = [binary, "-s", case.k, "-i", _edge_file(case, folder), "-dt", *_direction(case)]
    process = _run(command, cap, folder)
    if process.output is None:
        return Run(cap, process.megabytes, None)
    # Its label says milliseconds, but the figure is in seconds.
    reported = _number_after(r"Computation Time \(ms\):", process.output)
    counts = _by_code(re.findall(r"^([01]+): (-?\d+) occ", process.output, re.MULTILINE), case)
    return Run(min(process.seconds, reported), process.megabytes, counts)


def gtrie_scanner(binary: Path, case: Case, cap: int, folder: Path) -> Run:
    """With a prebuilt trie of all classes if it can build one within the cap, else by ESU."""
    trie = _scanner_trie(binary, case, cap, folder)
    method = ["gtrie", trie] if trie else ["esu"]
    graph = ["-g", _edge_file(case, folder), "-f", "simple", *_direction(case)]
    process = _run([binary, "-s", case.k, "-m", *method, *graph, "-o", "out.txt"], cap, folder)
    if process.output is None:
        return Run(cap, process.megabytes, None, method[0])
    reported = _number_after("Time elapsed:", process.output)
    reported -= _number_after("Creation time:", process.output) if trie else 0
    matrices = rf"^((?:[01]{{{case.k}}}\s+){{{case.k}}})(-?\d+) \|"
    rows = re.findall(matrices, (folder / "out.txt").read_text(), re.MULTILINE)
    return Run(min(process.seconds, reported), process.megabytes, _by_code(rows, case), method[0])


def _scanner_trie(binary: Path, case: Case, cap: int, folder: Path) -> str | None:
    k, name = case.k, f"{'d' if case.directed else 'u'}{case.k}.gt"
    if number_of_classes(k, case.directed) > _MOST_CLASSES_IN_A_TRIE:
        return None
    if not (folder / name).exists():
        codes = all_classes(k, case.directed)
        text = np.full((len(codes), k * k + 1), ord("0"), np.uint8)
        text[:, -1] = ord("\n")
        for bit in range(int(codes.max()).bit_length()):
            ((source, target),) = decode(1 << bit, k, case.directed)
            places = {source * k + target} | (set() if case.directed else {target * k + source})
            for place in places:
                text[:, place] += (codes >> bit & 1).astype(np.uint8)
        (folder / "classes.str").write_bytes(text.tobytes())
        command = [binary, "-s", k, "-c", "classes.str", "-o", name, *_direction(case)]
        if _run(command, cap, folder).output is None:
            (folder / name).unlink(missing_ok=True)
            return None
    return name


def _direction(case: Case) -> list[str]:
    return ["-d"] if case.directed else []


def _edge_file(case: Case, folder: Path) -> str:
    np.savetxt(folder / "edges.txt", edges_of(case.graph) + 1, fmt="%d")
    return "edges.txt"


def _number_after(label: str, output: str) -> float:
    return float(re.findall(rf"{label} ([\d.]+)", output)[0])


def _by_code(rows: list[tuple[str, str]], case: Case) -> dict[int, int]:
    """From adjacency matrices, written row by row, and their counts."""
    k, codes = case.k, []
    for matrix, _ in rows:
        arcs = [divmod(at, k) for at, bit in enumerate("".join(matrix.split())) if bit == "1"]
        codes.append(encode(arcs, case.directed))
    canonical = canonical_codes(np.array(codes), k, case.directed).tolist()
    return {code: int(count) for code, (_, count) in zip(canonical, rows, strict=True)}


def _run(command: list[object], cap: int, folder: Path, where: Path | None = None) -> _Process:
    """The child is watched, as a CPU limit would coarsen its clock, and the peak memory that
    `wait4` gives starts from this process's own."""
    with (folder / "output").open("w+") as output:
        arguments = [*map(str, command)]
        child = subprocess.Popen(arguments, stdout=output, cwd=where or folder, preexec_fn=_deepen)
        megabytes, capped = 0.0, False
        try:
            while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
                megabytes = _peak_megabytes(child.pid) or megabytes
                if capped := capped or _cpu_seconds(child.pid) > cap:
                    os.kill(child.pid, signal.SIGKILL)
                time.sleep(_POLL)
        except BaseException:
            child.kill()
            raise
        child.returncode = os.waitstatus_to_exitcode(ended[1])
        if child.returncode and not capped:
            raise subprocess.CalledProcessError(child.returncode, arguments)
        output.seek(0)
        seconds = ended[2].ru_utime + ended[2].ru_stime
        return _Process(seconds, megabytes, None if capped else output.read())


def _deepen() -> None:
    """gtrieScanner keeps its table of results on the stack."""
    most = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))


def _cpu_seconds(pid: int) -> float:
    after_name = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return sum(map(int, after_name[_USER_AND_SYSTEM_TIME])) / os.sysconf("SC_CLK_TCK")


def _peak_megabytes(pid: int) -> float:
    """0 once the process has ended."""
    peak = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(peak[1]) / _KILOBYTES_PER_MEGABYTE if peak else 0.0


def _by_igraph(case: Case) -> tuple[float, float, list[tuple[int, int]]]:
    import igraph

    graph = igraph.Graph(edges_of(case.graph).tolist(), directed=case.directed)
    began = time.process_time()
    counts = graph.motifs_randesu(case.k)
    seconds, megabytes = time.process_time() - began, _peak_megabytes(os.getpid())
    seen = [index for index, count in enumerate(counts) if count > 0]
    shapes = [igraph.Graph.Isoclass(case.k, index, case.directed) for index in seen]
    codes = np.array([encode(shape.get_edgelist(), case.directed) for shape in shapes])
    canonical = canonical_codes(codes, case.k, case.directed).tolist()
    return seconds, megabytes, [(c, int(counts[i])) for c, i in zip(canonical, seen, strict=True)]


def _by_us(method: str, case: Case) -> tuple[float, float, list[tuple[int, int]]]:
    graph = real_graph(case.graph, case.directed)
    census([(0, 1), (1, 2)], 3, exact=True, directed=case.directed, method=method, workers=1)
    began = time.process_time()
    result = census(graph, case.k, exact=True, method=method, workers=1)
    seconds, megabytes = time.process_time() - began, _peak_megabytes(os.getpid())
    columns = result._rows
    counts = [(int(code), columns.exact_count(row)) for row, code in enumerate(columns.codes)]
    return seconds, megabytes, counts


if __name__ == "__main__":
    tool, case = sys.argv[1], Case.parse(sys.argv[2])
    print(json.dumps(_by_igraph(case) if tool == "igraph" else _by_us(tool, case)))
