"""Which plan a census needs."""

import functools

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.catalog import number_of_classes
from subcensus.classes.coding import check_fits
from subcensus.classes.spanning import classes_around
from subcensus.errors import InputError
from subcensus.graph.graph import Summary
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.census.views.listed import ListedPlan
from subcensus.jobs.census.views.rounds import RoundsPlan
from subcensus.jobs.census.views.triads import TriadPlan
from subcensus.methods.gtrie.method import MOST_K_FOR_ALL
from subcensus.methods.plan import MOST_CLASSES_LISTED, is_plain, listed_classes
from subcensus.options.checked import Options


def plan_of_view(options: Options, summary: Summary) -> CensusPlan:
    if not options.connected:
        return TriadPlan(options, summary)
    check_fits(options.k, summary.type_names, summary.directed)
    k, directed, shapes = options.k, summary.directed, listed_classes(options, summary)
    sources = _holding(options.classes, k, directed) if options.classes else shapes
    if sources is not None and shapes is not None and is_plain(summary):
        return ListedPlan(options, summary, shapes, sources)
    if sources is None and options.method == "gtrie" and k > MOST_K_FOR_ALL[directed]:
        raise InputError(
            "a non-induced count needs every class that holds a copy, here over "
            f"{MOST_CLASSES_LISTED:,} of the {number_of_classes(k, directed):,}, and gtrie cannot "
            "count so many; use the method auto, or name only denser classes",
            field="method",
        )
    return RoundsPlan(options, summary, sources)


@functools.lru_cache(maxsize=16)
def _holding(shapes: tuple[int, ...], k: int, directed: bool) -> Ints | None:
    return classes_around(np.array(shapes, np.int64), k, directed, MOST_CLASSES_LISTED)
