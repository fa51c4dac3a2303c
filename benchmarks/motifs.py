"""Random graphs a second: a motif job on one worker against a loop of igraph's own functions.

Both sides are timed by the processor, in turns. igraph is timed on fewer graphs and scaled up,
unless `--all` is given. Its loop makes as many trials as our walk has steps, and, having no such
option, does not keep mutual pairs; ours is timed with them kept and without.
"""

import argparse
import random
import time
from collections.abc import Callable

import igraph

import subcensus
from benchmarks.data import edges_of, is_directed, real_graph
from subcensus.engine.timer import TaskTimer
from subcensus.jobs.motifs.shuffle import Start, prepare

CASES = [("celegans", 4, 1000), ("ecoli", 3, 1000), ("jazz", 4, 400), ("power", 5, 200)]
_ROUNDS = 4
_PEER_SHARE = 50  # igraph makes one graph in so many


def _seconds(work: Callable[..., object], *arguments: object, **options: object) -> float:
    began = time.process_time()
    work(*arguments, **options)
    return time.process_time() - began


def _igraph_loop(real: igraph.Graph, k: int, graphs: int, trials: int) -> None:
    for _ in range(graphs):
        shuffled = real.copy()
        shuffled.rewire(trials)
        shuffled.motifs_randesu(size=k)


def _row(name: str, k: int, graphs: int, keep_mutual: bool, share: int) -> str:
    directed = is_directed(name)
    graph, peer = real_graph(name, directed), igraph.Graph(edges_of(name), directed=directed)
    trials = Start(**prepare(graph, False, TaskTimer())).steps
    options = {"keep_mutual": keep_mutual, "exact": True, "workers": 1}
    subcensus.motifs(graph, k, random=1, **options)
    ours = theirs = 0.0
    part = max(graphs // share // _ROUNDS, 1)
    for seed in range(_ROUNDS):
        ours += _seconds(subcensus.motifs, graph, k, random=graphs, seed=seed, **options) / _ROUNDS
        theirs += _seconds(_igraph_loop, peer, k, part, trials) * graphs / part / _ROUNDS
    mutual = ("kept" if keep_mutual else "free") if directed else ""
    cells = name, k, mutual, f"{graphs:,}", f"{ours:.2f}", f"{theirs:.1f}", f"{theirs / ours:.1f}"
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="let igraph make every graph")
    share = 1 if parser.parse_args().all else _PEER_SHARE
    random.seed(0)
    print("| Graph | k | Mutual pairs | Random graphs | subcensus, s | igraph, s | Times faster |")
    print("|---|--:|---|--:|--:|--:|--:|")
    for name, k, graphs in CASES:
        for keep_mutual in (True, False) if name == "celegans" else (True,):
            print(_row(name, k, graphs, keep_mutual, share), flush=True)


if __name__ == "__main__":
    main()
