"""The census of all triads. Those that are not connected follow from the others.

Each of the P linked pairs of one kind, one-way or mutual, lies in n − 2 triads. So the triads that
hold nothing but such a pair are P · (n − 2), less the pairs of that kind in the connected triads.
The empty ones are what is left of all C(n, 3). Each is thus a known number, plus or minus a
weighted sum of the connected counts. Non-induced, each is a known number alone.
"""

import math
from dataclasses import replace

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.aliases import triads_in_order
from subcensus.classes.catalog import all_classes
from subcensus.classes.codes import decode
from subcensus.classes.spanning import classes_around, copies_among
from subcensus.classes.triads import TRIAD_SIZE, disconnected_by_code
from subcensus.errors import InputError
from subcensus.graph.graph import Summary
from subcensus.jobs.census.views.base import ViewPlan
from subcensus.jobs.census.views.listed import sums_of
from subcensus.jobs.census.views.rows import exact_rows, with_total_last
from subcensus.options.checked import Options
from subcensus.stats.estimates import INEXACT, Columns, Estimates, Total
from subcensus.stats.sums import Terms


class TriadPlan(ViewPlan):
    def __init__(self, asked: Options, summary: Summary) -> None:
        if summary.type_names.is_typed:
            raise InputError(
                "triads that are not connected are counted only without types; read the graph "
                "without its types, or count only the connected classes",
                field="connected",
            )
        directed = summary.directed
        loose = np.array([*disconnected_by_code(TRIAD_SIZE, directed)])
        wanted = np.array(asked.classes or triads_in_order(directed))
        self._linked, is_wanted = np.setdiff1d(wanted, loose), np.isin(loose, wanted)
        self._loose = loose[is_wanted]
        self._known = _known_parts(summary, asked.induced)[is_wanted].tolist()
        if asked.induced:
            sources = all_classes(TRIAD_SIZE, directed) if len(self._loose) else self._linked
            factors = sources[:, None] == self._linked
        else:
            around = classes_around(self._linked, TRIAD_SIZE, directed, len(triads_in_order(True)))
            assert around is not None
            sources, factors = around, copies_among(around, self._linked, TRIAD_SIZE, directed)
        self._sources, self._terms = sources, Terms.of(factors).with_total()
        self._loose_terms = Terms.of(_pair_factors(sources, directed)[:, is_wanted] * asked.induced)
        super().__init__(asked, summary, sources)

    def estimates(self) -> Estimates | None:
        if (induced := self.induced()) is None:
            return None
        if self._asked.induced:
            linked = induced.listing(self._linked)
        else:
            rows = sums_of(induced, self._sources, self._terms, self._linked)
            linked = with_total_last(rows, self._linked, induced)
        sums = sums_of(induced, self._sources, self._loose_terms, self._sources[:0])
        loose = _beside_known(sums, self._loose, self._known)
        whole = replace(linked, columns=Columns.join([loose, linked.columns]), errors=None).summed()
        if not self._asked.induced:
            total = Total(*(end + float(sum(self._known)) for end in linked.total))
            return replace(whole, total=total)
        if self._asked.classes is None:
            return replace(whole, total=Total(*[float(math.comb(self._summary.vertices, 3))] * 3))
        return whole


def _known_parts(summary: Summary, induced: bool) -> Array:
    """For the empty triad, that of one arc if directed, and that of one mutual pair or edge."""
    triples, thirds = math.comb(summary.vertices, TRIAD_SIZE), max(summary.vertices - 2, 0)
    pairs = int(summary.degrees @ summary.degree_counts) // 2
    mutual = summary.edges - pairs if summary.directed else pairs
    arcs = pairs - mutual if induced else summary.edges
    parts = [triples - induced * pairs * thirds, arcs * thirds, mutual * thirds]
    return np.array(parts if summary.directed else parts[::2], object)


def _pair_factors(sources: Ints, directed: bool) -> Array:
    """[source, as `_known_parts`]. The known part of the empty triad lacks a source once a pair."""
    factors = np.zeros((len(sources), 3))
    for row, code in enumerate(sources.tolist()):
        arcs = decode(code, TRIAD_SIZE, directed)
        pairs = len({frozenset(arc) for arc in arcs})
        mutual = len(arcs) - pairs if directed else pairs
        factors[row] = pairs - 1, pairs - mutual, mutual
    return factors if directed else factors[:, ::2]


def _beside_known(sums: Columns, codes: Ints, known: list[int]) -> Columns:
    """The known part plus the sum for the empty triad, of code 0; for the others, less it."""
    signs, parts = np.where(codes == 0, 1, -1), np.array(known, np.float64)
    if (sums.counts != INEXACT).all():
        found = [sums.exact_count(row) for row in range(len(codes))]
        counts = np.array(known, object) + signs * np.array(found, object)
        return exact_rows("esu", codes, counts)._replace(method=sums.method)
    ends = parts + signs * np.array([sums.low, sums.high])
    low, high = np.where(signs > 0, ends, ends[::-1])
    rounding = 2 * np.spacing(parts)  # the known part can dwarf the interval
    return sums._replace(
        codes=codes,
        estimate=np.maximum(parts + signs * sums.estimate, 0),
        low=np.fmax(low - rounding, 0),
        high=np.maximum(high + rounding, 0),
        counts=np.full(len(codes), INEXACT),
    )
