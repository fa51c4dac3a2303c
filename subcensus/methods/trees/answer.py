"""What evidence amounts to: the rows, the total, and a bound for all other classes."""

import math
from dataclasses import replace

import numpy as np

from subcensus.arrays import Array, Floats
from subcensus.graph.graph import Summary
from subcensus.methods.plan import listed_classes
from subcensus.methods.trees.errors import DrawErrors, with_stand_ins
from subcensus.methods.trees.estimator import Pooled, pool, rows_of
from subcensus.methods.trees.evidence import Evidence
from subcensus.methods.trees.family import is_listed
from subcensus.methods.trees.intervals import interval, unseen_bound
from subcensus.methods.trees.total import (
    best_total,
    capped,
    least_rate,
    total_of_draws,
    total_of_rows,
)
from subcensus.options.checked import Options
from subcensus.stats.estimates import INEXACT, UNKNOWN, Estimates


def estimates_of(evidence: Evidence, options: Options, summary: Summary, tasks: int) -> Estimates:
    if not options.sums_classes():
        return _estimates(evidence, pool(evidence), options, summary, tasks)
    pooled = pool(evidence, extensions=_extensions_suit_sums(evidence, options, summary))
    names = summary.type_names
    pooled = with_stand_ins(evidence, pooled, names, options.seed)
    return replace(
        _estimates(evidence, pooled, options, summary, tasks),
        has_all_seen=evidence.draws_while_complete is None,
        errors=DrawErrors.of(evidence, pooled, names, options.confidence),
    )


def _extensions_suit_sums(evidence: Evidence, options: Options, summary: Summary) -> bool:
    """Not where classes are learnt as they are met, and only the first get pairs or rates.

    Extensions then correct the classes that were lucky, and not the others. Each row is still
    within its interval, but a sum of thousands was 15% too low on a graph with hubs at k=9.
    """
    family = evidence.family
    are_few = is_listed(family.k, family.directed) or listed_classes(options, summary) is not None
    return are_few and family.with_pairs == len(family.classes)


def _estimates(
    evidence: Evidence, pooled: Pooled, options: Options, summary: Summary, tasks: int
) -> Estimates:
    family, confidence = evidence.family, options.confidence
    sets = float(math.comb(int(summary.degree_counts[summary.degrees > 0].sum()), options.k))
    columns = rows_of(evidence, pooled, confidence, tasks)
    complete = (
        bool(family.classes.has_rates(slice(None)).all()) and evidence.draws_while_complete is None
    )
    if options.classes is not None:
        rate = pooled.rates[columns.counts == INEXACT].min()
        total = capped(total_of_rows(pooled, rate, confidence), sets)
        total = total if complete else total._replace(high=UNKNOWN)
    else:
        of_rows = total_of_rows(pooled, least_rate(evidence), confidence)
        total = capped(best_total(of_rows, total_of_draws(evidence, confidence), complete), sets)
    if listed_classes(options, summary) is not None:
        return Estimates("trees", columns, total)

    seen = columns.estimate > 0
    if is_listed(family.k, family.directed, summary.type_names):
        bound = float(columns.high[~seen].max(initial=0.0))
    elif options.classes is not None and complete:  # the family has a class of each wanted shape
        bound = float(unseen_bound(np.array([rate]), confidence)[0])
    else:
        bound = _bound_without_a_row(evidence, evidence.hits[~seen].sum(axis=1), confidence)
    warnings = [] if complete else [_left_out(evidence, seen, options.classes is None)]
    columns = columns if seen.all() else columns.select(seen)
    return Estimates(
        "trees", columns, total, unseen_high=bound, warnings=warnings, has_all_seen=complete
    )


def _bound_without_a_row(evidence: Evidence, hits: Floats, confidence: float) -> float:
    """Such a class was not met while the family had room, or it waits with one of these hits."""
    rate = np.array([least_rate(evidence, evidence.draws_while_complete)])
    bound = unseen_bound(rate, confidence)
    if hits.any() and rate.all():
        most = hits.max(keepdims=True)
        bound = np.maximum(
            bound, interval(most, most, np.ones(1), confidence)[1] / least_rate(evidence)
        )
    return float(bound[0])


def _left_out(evidence: Evidence, listed: Array, in_total: bool) -> str:
    return (
        f"Only {listed.sum():,} classes are listed, which include the frequent ones. The others "
        f"had {1 - evidence.hits[listed].sum() / evidence.all_hits:.2%} of the hits, and the total "
        f"{'includes' if in_total else 'lacks'} them. Name the ones you need in `classes`."
    )
