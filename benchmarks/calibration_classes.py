"""Coverage class by class: the mode `classes` of the calibration benchmark.

A *job* is a case, a method, a deadline and a scope, and is run with many seeds. Its scope is the
whole census, or one class named in `classes`: on a generated graph each that it is made to test,
and on a real one the rarest, the middle and the most frequent.
"""

import argparse
import functools
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

import subcensus
from benchmarks.calibration_copies import by_closed_forms, from_induced
from benchmarks.calibration_scores import Case, Ends, ends_of, truth, typed_truth
from benchmarks.calibration_tables import print_header, print_row
from benchmarks.calibration_verdicts import (
    FALSE_ALARMS,
    Coverage,
    failing,
    fewest_misses_that_fail,
    threshold,
)
from benchmarks.data import is_typed, reference
from benchmarks.families import CASES, KnownCase, known_cases
from subcensus.errors import InputError

SCOPES = ("whole", "named")
_EXACT_RUNS = 3  # a job whose first runs are all exact has no intervals to judge
# Without a reference, the truth is a run of `auto` this many times as long as the longest deadline,
# for the classes that it gets within this share.
_STAND_IN_TIME, _STAND_IN_ERROR = 50, 0.05
_MOST_LISTED = 20  # failing classes of one job


class Job(NamedTuple):
    case: KnownCase
    method: str
    deadline: float
    named: str | None
    induced: bool = True

    def cells(self) -> tuple[str, ...]:
        return self.case.name, self.method, f"{self.deadline:g} s", self.named or "all"


_JOB = ("case", "method", "deadline", "classes")
_SHARES = ("intervals hold", "unknown, seen", "unknown, unseen")


def calibrate_classes(args: argparse.Namespace) -> None:
    judged: list[tuple[Job, Coverage]] = []
    print_header(*_JOB, "runs", *_SHARES, "least p")
    for job in _jobs(args):
        try:
            coverage = _run(job, range(args.first_seed, args.first_seed + args.seeds), args.workers)
        except InputError as error:
            if error.field not in ("method", "k"):
                raise
            continue  # the method does not reach this k
        judged.append((job, coverage))
        least = f"{coverage.p_values().min(initial=1):.1g}"
        print_row(*job.cells(), coverage.runs, *_shares([coverage]), least)
    for method in args.methods:
        coverages = [coverage for job, coverage in judged if job.method == method]
        print_row("**all**", method, "", "", "", *_shares(coverages), "")
    _print_tested_classes(judged)
    _print_failures(judged, args.seeds)


def _jobs(args: argparse.Namespace) -> Iterator[Job]:
    generated = {case.name: case for case in known_cases()}
    deadlines = [args.deadline] if args.deadline else args.deadlines
    for given in args.graphs:
        case = generated.get(str(given)) or _real_case(given, max(deadlines))
        if args.non_induced:
            if (counted := _non_induced(given, case)) is None:
                continue
            case = counted
        names: list[str | None] = [None] if "whole" in args.scopes else []
        if "named" in args.scopes:
            ids = sorted(case.census(), key=case.census().__getitem__)
            names += case.counts() or dict.fromkeys(ids[:1] + ids[len(ids) // 2 :][:1] + ids[-1:])
        for method in args.methods:
            for one, named in product(deadlines, names):
                yield Job(case, method, one, named, not args.non_induced)


def _non_induced(given: Case, case: KnownCase) -> KnownCase | None:
    """None if its non-induced counts are not known."""
    if is_typed(given.name):
        return case._replace(census=functools.partial(typed_truth, given, induced=False))
    if case.name in {one.name for one in CASES}:
        return from_induced(case)
    try:
        reference(given.name, given.k, given.directed)
    except FileNotFoundError:
        return None if given.directed else by_closed_forms(case)
    return from_induced(case)


def _real_case(case: Case, longest: float) -> KnownCase:
    @functools.cache
    def census() -> dict[str, int]:
        try:
            return truth(case)
        except FileNotFoundError:
            result = subcensus.census(case.graph(), case.k, deadline=_STAND_IN_TIME * longest)
        return {
            one.id: round(one.estimate)
            for one in result
            if one.high and one.high <= (1 + _STAND_IN_ERROR) * one.estimate
        }

    return KnownCase(str(case), case.k, case.directed, case.graph, dict, census)


def _run(job: Job, seeds: range, workers: int) -> Coverage:
    case = job.case
    counts = {job.named: case.census()[job.named]} if job.named else case.census()
    census = functools.partial(
        subcensus.census,
        case.graph(),
        case.k,
        method=job.method,
        deadline=job.deadline,
        classes=job.named and [job.named],
        induced=job.induced,
        workers=workers,
    )
    census(seed=0)  # loads the kernels and lists the classes, as happens once in a process
    runs: list[Ends] = []
    for seed in seeds:
        runs.append(ends_of(census(seed=seed), list(counts)))
        if len(runs) == _EXACT_RUNS and all(run.exact.all() for run in runs):
            break
    return Coverage.of(counts, runs)


def _shares(coverages: Sequence[Coverage]) -> list[str]:
    """Those without an upper end are shares of all answers for a class."""
    intervals, held, unknown, unseen = (
        sum(int(getattr(one, name).sum()) for one in coverages)
        for name in ("intervals", "held", "unknown", "unseen")
    )
    answers = max(sum(one.runs * len(one.ids) for one in coverages), 1)
    holding = f"{held / intervals:.1%} of {intervals:,}" if intervals else ""
    return [holding, f"{(unknown - unseen) / answers:.1%}", f"{unseen / answers:.1%}"]


def _class_cells(coverage: Coverage, place: int) -> list[str]:
    intervals, unknown = coverage.intervals[place], coverage.unknown[place]
    highs = coverage.highs[:, place][~np.isnan(coverage.highs[:, place])]
    ratios = [f"{pick(highs):.3g}" if len(highs) else "" for pick in (np.median, np.max)]
    exact = coverage.runs - intervals - unknown
    held = f"{coverage.held[place]} of {intervals}"
    return [coverage.ids[place], held, str(exact), str(unknown), *ratios]


_CLASS = ("class", "intervals hold", "exact", "unknown", "median high / truth", "largest")


def _print_tested_classes(judged: Sequence[tuple[Job, Coverage]]) -> None:
    if any(job.case.counts() for job, _ in judged):
        print("\nThe classes that the generated graphs are made to test:\n")
        print_header(*_JOB, *_CLASS)
    for job, coverage in judged:
        tested = job.case.counts()
        for place, class_id in enumerate(coverage.ids):
            if class_id in tested:
                print_row(*job.cells(), *_class_cells(coverage, place))


def _print_failures(judged: Sequence[tuple[Job, Coverage]], seeds: int) -> None:
    limit = threshold([coverage for _, coverage in judged])
    failures = [failing(coverage, limit) for _, coverage in judged]
    print(
        f"\n{sum(map(len, failures)):,} of {sum(len(one.ids) for _, one in judged):,} classes "
        f"fail, counted once for each job. A class fails at p < {limit:.1g}, which is "
        f"{fewest_misses_that_fail(seeds, limit)} misses in {seeds} runs. If all intervals are "
        f"honest, the chance that any class fails is at most {FALSE_ALARMS:.0%}.\n"
    )
    if any(failures):
        print_header(*_JOB, *_CLASS, "wrong in all", "p")
    for (job, coverage), places in zip(judged, failures, strict=True):
        p_values = coverage.p_values()
        for place in places[:_MOST_LISTED]:
            wrong = f"{coverage.wrong[place]} of {coverage.runs}"
            print_row(*job.cells(), *_class_cells(coverage, place), wrong, f"{p_values[place]:.1g}")
        if len(places) > _MOST_LISTED:
            print_row(*job.cells(), f"{len(places) - _MOST_LISTED:,} more")
