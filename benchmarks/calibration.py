"""How wrong the estimates are, and how often their intervals hold the truth.

    methods   error, coverage and lateness of each method, over graphs and seeds
    classes   the classes whose intervals miss too often, on real and generated graphs
    peers     error beside igraph's and BLANT's samplers, at the same CPU time
    auto      `auto` beside the best forced method, and whether it is exact when that fits
    reach     how many classes get a narrow interval, at k up to 10
    figure    error against CPU time, beside the peers, as an SVG

A class's error is |estimate - truth| / truth, over the classes that occur.
"""

import argparse
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean

import numpy as np

from benchmarks.calibration_classes import SCOPES, calibrate_classes
from benchmarks.calibration_figure import draw
from benchmarks.calibration_peers import Blant, igraph_covers, run_igraph
from benchmarks.calibration_scores import Case, Run, coverage, mean_error, run_method, timed_census
from benchmarks.calibration_tables import print_header, print_row
from benchmarks.families import known_cases
from subcensus.classes.catalog import number_of_classes
from subcensus.methods.formula.method import covers as formula_covers
from subcensus.methods.gtrie.method import MOST_K_FOR_ALL as GTRIE_MOST_K

_WITH_HUBS = "brightkite-u5,facebook-u5,as-caida-u5,dblp-u5"
_TYPED = "trrust-d4,bitcoin-alpha-u5,enzymes-u7,hprd-u3,hprd-u4"
_REAL = f"road-us-u7,power-u8,jazz-u6,email-u6,polblogs-d4,gnutella31-d5,slashdot-d4,{_WITH_HUBS}"
_DEFAULTS = {
    "classes": {"graphs": "real,generated", "methods": "esu,gtrie,trees,auto", "seeds": 30},
    "methods": {
        "graphs": f"road-us-u7,jazz-u6,email-u6,polblogs-d4,gnutella31-d5,{_WITH_HUBS}",
        "methods": "esu,gtrie,trees,auto",
        "deadline": 0.5,
        "seeds": 4,
    },
    # On these cases `auto` is exact within the deadline, so the peers meet our sampler.
    "peers": {"graphs": _WITH_HUBS, "methods": "trees", "deadline": 2.0, "seeds": 3},
    "auto": {
        "graphs": f"road-us-u7,jazz-u6,email-u6,gnutella31-d5,{_WITH_HUBS}",
        "methods": "esu,gtrie,trees",
        "deadline": 1.0,
        "seeds": 3,
    },
    "reach": {
        "graphs": "brightkite-u7,brightkite-u9,enron-u9,enron-u10,slashdot-d5,slashdot-d6",
        "methods": "auto",
        "deadline": 10.0,
        "seeds": 2,
        "workers": 2,
    },
    "figure": {"graphs": _WITH_HUBS, "methods": "trees", "deadline": 2.0, "seeds": 2},
}
_RAREST = 0.25
_EXACT_MARGIN = 1.5  # times the exact time, in which `auto` should be exact
_EXACT_PATIENCE = 3.0  # deadlines that an exact count is waited for
_FIGURE_BUDGETS = (1 / 8, 1 / 4, 1 / 2, 1)  # of the deadline

Peer = Callable[[Case, float, int], Run]


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def _covered(runs: Sequence[Run], rarest_share: float = 1.0) -> str:
    held, intervals = coverage(runs, rarest_share)
    return f"{held / intervals:.1%} of {intervals:,}" if intervals else ""


def _able(methods: Iterable[str], case: Case) -> list[str]:
    unable = {
        "gtrie": case.k > GTRIE_MOST_K[case.directed],
        "formula": not formula_covers(case.k, case.directed),
    }
    return [method for method in methods if not unable.get(method)]


def _runs(args: argparse.Namespace, case: Case, method: str, deadline: float) -> list[Run]:
    seeds = range(args.first_seed, args.first_seed + args.seeds)
    return [run_method(case, method, deadline, seed, args.workers) for seed in seeds]


def _peers(args: argparse.Namespace, case: Case) -> dict[str, Peer]:
    peers: dict[str, Peer] = {"igraph": run_igraph} if igraph_covers(case) else {}
    return peers | ({"BLANT": args.blant.run} if args.blant and args.blant.covers(case) else {})


def _beside(peer: Peer, case: Case, ours: Sequence[Run]) -> list[Run]:
    return [peer(case, run.cpu, seed) for seed, run in enumerate(ours)]


def _errors(runs: Sequence[Run]) -> list[str]:
    middle = np.mean([np.median(run.errors) for run in runs])
    worst = max(run.errors.max() for run in runs)
    return [_percent(error) for error in (mean_error(runs), middle, worst)]


def compare_methods(args: argparse.Namespace) -> None:
    everything: dict[str, list[Run]] = {method: [] for method in args.methods}

    def report(label: object, method: str, runs: Sequence[Run]) -> None:
        exact = f"{sum(run.exact for run in runs)} of {len(runs)}"
        late = f"{1000 * max(run.late for run in runs):+.0f} ms"
        print_row(
            label, method, *_errors(runs), _covered(runs), _covered(runs, _RAREST), exact, late
        )

    errors = ("mean error", "median", "worst class")
    print_header("case", "method", *errors, "intervals hold", "rarest quarter", "exact", "latest")
    for case in args.graphs:
        for method in _able(args.methods, case):
            runs = _runs(args, case, method, args.deadline)
            everything[method] += runs
            report(case, method, runs)
    for method, runs in everything.items():
        if runs:
            report("**all**", method, runs)


def compare_peers(args: argparse.Namespace) -> None:
    ratios: dict[str, list[float]] = {}
    worst = 0.0
    print_header("case", "tool", "CPU", "mean error", "median", "worst class", "times ours")
    for case in args.graphs:
        ours = _runs(args, case, args.methods[0], args.deadline)
        worst = max(worst, *(run.errors.max() for run in ours))
        print_row(
            case, args.methods[0], f"{np.mean([r.cpu for r in ours]):.2f} s", *_errors(ours), ""
        )
        for name, peer in _peers(args, case).items():
            runs = _beside(peer, case, ours)
            # A wild answer counts as no worse than none.
            theirs = np.mean([min(run.errors.mean(), 1.0) for run in runs])
            ratio = theirs / mean_error(ours) if mean_error(ours) else math.inf
            ratios.setdefault(name, []).append(ratio)
            cpu = f"{np.mean([run.cpu for run in runs]):.2f} s"
            print_row(case, name, cpu, *_errors(runs), f"{ratio:.0f}")
    print()
    for name, values in ratios.items():
        print(f"- {name}'s mean error is {geometric_mean(values):.0f} times ours (geometric mean).")
    print(f"- Our worst class in any run is off by {_percent(worst)}.")


def _exact_seconds(args: argparse.Namespace, case: Case) -> float | None:
    """Of the quickest forced method; None if none ends soon."""
    limit, times = _EXACT_PATIENCE * args.deadline, []
    for method in _able(["formula", "esu"], case):
        result, seconds, _ = timed_census(
            case, method, exact=True, deadline=limit, workers=args.workers
        )
        times += [seconds] * result.exact
    return min(times, default=None)


def compare_auto(args: argparse.Namespace) -> None:
    exactness = ("exact time", f"auto exact in {_EXACT_MARGIN} times that")
    print_header("case", *args.methods, "auto", "auto / best", *exactness)
    for case in args.graphs:
        forced = {
            m: mean_error(_runs(args, case, m, args.deadline)) for m in _able(args.methods, case)
        }
        auto, best = mean_error(_runs(args, case, "auto", args.deadline)), min(forced.values())
        ratio = auto / best if best else (math.inf if auto else 1.0)
        exact = ["", ""]
        if seconds := _exact_seconds(args, case):
            runs = _runs(args, case, "auto", _EXACT_MARGIN * seconds)
            exact = [f"{seconds:.2f} s", f"{sum(run.exact for run in runs)} of {len(runs)}"]
        cells = [_percent(forced[method]) if method in forced else "" for method in args.methods]
        print_row(case, *cells, _percent(auto), f"{ratio:.2f}", *exact)


def measure_reach(args: argparse.Namespace) -> None:
    """These counts have no reference, so the intervals speak, and the seeds check one another."""
    print_header("case", "method", "seed", "CPU", "classes", "seen", "±5%", "±10%", "agree")
    for case in args.graphs:
        for method in _able(args.methods, case):
            earlier: dict[str, tuple[float, float]] = {}
            for seed in range(args.first_seed, args.first_seed + args.seeds):
                options = {"deadline": args.deadline, "seed": seed, "workers": args.workers}
                result, _, cpu = timed_census(case, method, **options)
                now = {
                    one.id: (one.estimate, max(one.high - one.estimate, one.estimate - one.low))
                    for one in result
                    if one.high and one.estimate
                }
                narrow = [
                    {one for one, (estimate, arm) in now.items() if arm <= limit * estimate}
                    for limit in (0.05, 0.1)
                ]
                agree = [
                    abs(now[one][0] - earlier[one][0]) <= math.hypot(now[one][1], earlier[one][1])
                    for one in narrow[-1] & earlier.keys()
                ]
                sizes = [number_of_classes(case.k, case.directed), len(now), *map(len, narrow)]
                agreeing = f"{np.mean(agree):.1%}" if agree else ""
                print_row(case, method, seed, f"{cpu:.1f} s", *(f"{n:,}" for n in sizes), agreeing)
                earlier = now


def draw_figure(args: argparse.Namespace) -> None:
    curves = {}
    print_header("case", "tool", *(f"{args.deadline * share:g} s" for share in _FIGURE_BUDGETS))
    for case in args.graphs:
        ours = [_runs(args, case, args.methods[0], args.deadline * s) for s in _FIGURE_BUDGETS]
        curves[case] = {"subcensus": ours}
        for name, peer in _peers(args, case).items():
            curves[case][name] = [_beside(peer, case, runs) for runs in ours]
        for tool, curve in curves[case].items():
            print_row(case, tool, *(_percent(mean_error(runs)) for runs in curve))
    draw(curves, args.output)


_MODES = {
    "methods": compare_methods,
    "classes": calibrate_classes,
    "peers": compare_peers,
    "auto": compare_auto,
    "reach": measure_reach,
    "figure": draw_figure,
}


def _cases(text: str) -> list[Case]:
    groups = {"real": _REAL.split(","), "typed": _TYPED.split(",")}
    groups["generated"] = [case.name for case in known_cases()]
    return [Case.parse(name) for word in text.split(",") for name in groups.get(word, [word])]


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("mode", nargs="?", choices=_MODES, default="methods")
    parser.add_argument(
        "--graphs", type=_cases, help="as jazz-u6,eva-d3; for classes also real, typed, generated"
    )
    parser.add_argument("--methods", type=lambda text: text.split(","), help="as trees,auto")
    parser.add_argument("--deadline", type=float, help="seconds")
    parser.add_argument(
        "--deadlines", type=float, nargs="+", default=[0.1, 0.3], help="seconds, for classes"
    )
    parser.add_argument("--scopes", choices=SCOPES, nargs="+", default=SCOPES, help="for classes")
    parser.add_argument("--non-induced", action="store_true", help="for classes")
    parser.add_argument("--seeds", type=int, help="how many")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--blant", type=lambda text: Blant(Path(text)), help="its binary")
    figure = Path(__file__).parents[1] / "docs" / "error-against-time.svg"
    parser.add_argument("--output", type=Path, default=figure, help="of the figure")
    parser.set_defaults(**_DEFAULTS[parser.parse_args(argv).mode])
    args = parser.parse_args(argv)
    _MODES[args.mode](args)


if __name__ == "__main__":
    main()
