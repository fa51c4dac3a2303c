"""The errors of sums of classes, from trees.

A direct draw hits one class, so those variances add. One extension finds several classes at once,
and at worst their errors all go the same way, so the standard errors of one parent's pairs add. The
upper end allows for one more draw, on whichever class adds the most to the sum.

That class may be one that has no term, since it was not seen. A hit on it has a bound even so. Each
embedding of a counted class H embeds every tree shape s of H, so a host with c copies of H holds s
at least c · symmetries(H) times. One hit thus adds at most 1 / (symmetries(H) · Σ rate of s).
"""

from dataclasses import dataclass, replace

import numpy as np

from subcensus.arrays import Floats, Ints
from subcensus.engine.shares import SMALL_SHARE
from subcensus.methods.trees.catalogue import Catalogue
from subcensus.methods.trees.estimator import Pooled
from subcensus.methods.trees.evidence import Evidence, ratio, sums_by
from subcensus.methods.trees.intervals import beside_unseen, floored, interval, unseen_bound
from subcensus.methods.trees.layers import Layer
from subcensus.methods.trees.ledger import FOLDS
from subcensus.stats.class_index import ABSENT, ClassIndex
from subcensus.stats.estimates import UNKNOWN
from subcensus.stats.sums import Counted, Errors, Spread, Terms
from subcensus.stats.thinning import Thinning
from subcensus.type_names import TypeNames

_PARENT_GROUPS = 256  # further parents share one, which can only widen an interval
_STAND_INS = (500, 16_000)  # the fewest and the most; the master counts their embeddings


@dataclass(frozen=True, eq=False)
class DrawErrors(Errors):
    k: int
    directed: bool
    names: TypeNames
    confidence: float
    shape_rates: Floats  # of one embedding of each tree in the whole graph; infinite without a map
    codes: Ints
    by_class: Floats  # the estimate, its variance by direct draws, its jump and its direct rate
    pair_class: Ints
    pair_parent: Ints
    pair_error: Floats

    @classmethod
    def of(
        cls, evidence: Evidence, pooled: Pooled, names: TypeNames, confidence: float
    ) -> "DrawErrors":
        family, trees = evidence.family, slice(evidence.trees)
        rates = FOLDS * evidence.per_embedding()[Layer.WHOLE, trees]
        rates[evidence.shapes_without_maps()] = np.inf
        by_pairs = sums_by(family.pair_class, pooled.pair_variance, len(pooled.variance))
        direct = np.maximum(pooled.variance - by_pairs, 0)
        by_class = np.array([pooled.estimate, direct, pooled.jump, pooled.rates])
        met = np.flatnonzero(pooled.pair_variance)
        pairs = family.pair_class[met], family.pair_parent[met], np.sqrt(pooled.pair_variance[met])
        graph = family.k, family.directed, names
        return cls(*graph, confidence, rates, family.classes.codes, by_class, *pairs)

    def select(self, codes: Ints) -> "DrawErrors":
        index = ClassIndex()
        index.add(codes)
        rows = index.find(self.codes)
        by_class = np.zeros((len(self.by_class), len(codes)))
        by_class[:, rows[rows != ABSENT]] = self.by_class[:, rows != ABSENT]
        pair_class = rows[self.pair_class]
        pairs = np.argsort(pair_class, kind="stable")[np.count_nonzero(pair_class == ABSENT) :]
        return replace(
            self,
            codes=codes,
            by_class=by_class,
            pair_class=pair_class[pairs],
            pair_parent=self.pair_parent[pairs],
            pair_error=self.pair_error[pairs],
        )

    def of_sums(self, terms: Terms, estimate: Floats, counted: Counted) -> Spread:
        estimates, variances, jumps, rates = self.by_class
        variance = terms.added(variances, power=2) + self._variance_by_extensions(terms)
        unlisted = self._jump_without_a_term(counted, terms.size)
        jump = np.maximum(terms.largest(jumps), unlisted)
        with np.errstate(divide="ignore"):
            direct_jump = np.maximum(terms.largest(1 / rates), unlisted)
        unseen = unseen_bound(ratio(1.0, direct_jump), self.confidence)
        low, high = np.zeros(terms.size), unseen.copy()
        usual_jump = ratio(terms.added(estimates * jumps, power=2), estimate)
        variance = floored(variance, estimate, usual_jump)
        rows = (estimate > 0) & np.isfinite(direct_jump)
        low[rows], high[rows] = interval(
            estimate[rows], variance[rows], jump[rows], self.confidence
        )
        high = beside_unseen(high, estimate, jump, unseen)
        high[np.isinf(unlisted) & (estimate == 0)] = UNKNOWN
        return Spread(low, high, np.where(estimate > 0, np.sqrt(variance), UNKNOWN))

    def _variance_by_extensions(self, terms: Terms) -> Floats:
        """Each term is repeated for each pair of its class. The pairs are sorted by class."""
        pairs_of_class = np.bincount(self.pair_class, minlength=len(self.codes))
        repeats = pairs_of_class[terms.rows]
        term = np.repeat(np.arange(len(repeats)), repeats)
        past_end = np.cumsum(pairs_of_class)[terms.rows] - np.cumsum(repeats)
        pair = np.arange(len(term)) + past_end[term]
        cells = terms.sums[term] * _PARENT_GROUPS + self.pair_parent[pair] % _PARENT_GROUPS
        errors = terms.factors[term] * self.pair_error[pair]
        by_parent = sums_by(cells, errors, terms.size * _PARENT_GROUPS)
        return np.square(by_parent).reshape(terms.size, -1).sum(axis=1)

    def _jump_without_a_term(self, counted: Counted, size: int) -> Floats:
        if counted.symmetries is None:
            return np.zeros(size)
        catalogue, places = _with_embeddings(counted.codes, self.k, self.directed, self.names)
        holds = catalogue.embeddings(places)[Layer.WHOLE, : len(self.shape_rates)] > 0
        rates = np.where(holds, self.shape_rates[:, None], 0.0).sum(axis=0)
        with np.errstate(divide="ignore"):
            jumps = 1 / (counted.symmetries * rates)
        return np.append(jumps, np.full(size - len(jumps), jumps.sum()))


def with_stand_ins(evidence: Evidence, pooled: Pooled, names: TypeNames, seed: int) -> Pooled:
    """The same, where some of the classes that wait for their embeddings stand for all of them.

    A sum needs every class, and these may hold much of it. Their rows are then good only for sums.
    """
    family, hits = evidence.family, evidence.hits[:, 0] + evidence.hits[:, 1]
    waiting = np.flatnonzero(~family.classes.has_rates(slice(None)) & (hits > 0))
    if not len(waiting):
        return pooled
    affordable = SMALL_SHARE * evidence.total_work / family.classes.work_per_skeleton()
    most = int(np.clip(affordable, *_STAND_INS))
    thinning = Thinning.of(family.classes.codes[waiting], hits[waiting], seed, most)
    rows, weights = waiting[thinning.rows], thinning.weights(len(thinning.rows))
    catalogue, places = _with_embeddings(
        family.classes.codes[rows], family.k, family.directed, names
    )
    rates = FOLDS * catalogue.rates(evidence.per_embedding()[:, : evidence.direct])[places]
    for column in pooled[:4]:
        column[waiting] = 0
    pooled.pair_variance[np.isin(family.pair_class, waiting)] = 0
    pooled.rates[rows], pooled.jump[rows] = rates, weights / rates
    pooled.estimate[rows] = hits[rows] * weights / rates
    pooled.variance[rows] = (hits[rows] + hits[rows] ** 2 * (weights - 1)) * weights / rates**2
    return pooled


def _with_embeddings(
    codes: Ints, k: int, directed: bool, names: TypeNames
) -> tuple[Catalogue, Ints]:
    catalogue = Catalogue(k, directed, len(codes), names)
    places = catalogue.add(codes)
    catalogue.count_embeddings()
    return catalogue, places
