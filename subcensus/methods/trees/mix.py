"""The mix: how work is shared among the shapes, and how often each parent is extended.

It is chosen to make Σ hits^-POWER over the wanted classes least, counting effective hits so far and
to come. Whatever lowers that faster than average per unit of work gets more, over a few rounds.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.methods.trees.costs import PER_EXTENSION, draw_work
from subcensus.methods.trees.evidence import Evidence, ratio, sums_by
from subcensus.methods.trees.layers import Layer
from subcensus.methods.trees.ledger import EXTENDED, FOLDS, FOUND, LARGEST, SCOUTED, SQUARES
from subcensus.methods.trees.order import FIRST_HALVINGS
from subcensus.methods.trees.worth import Finds, worth_of

_MOST_TARGETS = 12_000  # so all classes up to undirected k=8 and directed k=5
# In a typed graph, this many of the targets are its most frequent classes. Types multiply the dense
# classes above all, which would otherwise take every place and leave the trees hardly a draw.
_MOST_FREQUENT = 6000

# This aims at the squared errors. 1/2 would aim at the mean error, but gains little on that and
# loses much on the worst classes.
_POWER = 1.0
# Every class is credited with some hits, or those that are out of reach would take all the work: as
# many as the median class has, within these limits. The upper one is what an error of 10% needs.
_HITS_FOR_FREE = (3.0, 400.0)
_UNSEEN_HITS = 0.5
_UNSEEN_SHARE = 0.15  # of the work, at most, looks for classes that may not occur at all
_SHARE_FOR_ALL = 0.06  # is spread over all shapes, so that every class keeps improving
_ROUNDS = 12
_LARGEST_MOVE = 3.0  # in one round
_MOST_HALVINGS = 20
_ALL_SCOUTED = 4  # extensions of each parent


class Mix(NamedTuple):
    draws: Floats  # by layer and drawn shape, per unit of work
    chances: Floats  # of an extension, by parent; those learnt since have the first chance

    def halvings(self) -> Array:
        """The chances as the nearest powers of two."""
        return np.rint(-np.log2(self.chances)).astype(np.uint8)


def scouting_for(evidence: Evidence) -> Array:
    """By parent: halvings of the chance of a scout.

    With n extensions, a share of 1/√n of a class would matter if it were hidden. So the scouts need
    only grow as √n.
    """
    extended = np.maximum(evidence.by_parent[:, EXTENDED] / _ALL_SCOUTED, 1)
    return np.rint(np.log2(extended) / 2).astype(np.uint8)


def first_mix(evidence: Evidence) -> Mix:
    draws = np.ones_like(evidence.maps)
    # A directed graph is drawn in two of its layers at most.
    work = draws[Layer.WHOLE].sum() * min(len(draws), 2) * _plain_draw_work(evidence)
    return Mix(draws / work, np.full(len(evidence.family.parents), 0.5**FIRST_HALVINGS))


def _plain_draw_work(evidence: Evidence) -> int:
    return draw_work(evidence.family.k, evidence.family.directed)


def better_mix(mix: Mix, evidence: Evidence, wanted: Array) -> Mix:
    """The mix for as much work again as has been done. `wanted` marks classes of the family."""
    problem = _Problem(evidence, wanted)
    chances = np.full(len(evidence.family.parents), 0.5**FIRST_HALVINGS)
    chances[: len(mix.chances)] = mix.chances
    draws, chances[problem.parents] = problem.solve(mix.draws.ravel(), chances[problem.parents])
    return Mix(draws.reshape(mix.draws.shape), chances)


class _Problem:
    """The evidence on the *targets*: the wanted classes, or those with the most hits if many.

    Layers and drawn shapes are here one axis, of *sources*.
    """

    def __init__(self, evidence: Evidence, wanted: Array) -> None:
        family = evidence.family
        finds = _both_folds(evidence)
        worth, _ = worth_of(finds)
        hits = finds.hits + finds.by_class(worth * finds.found)
        targets = np.flatnonzero(wanted[: len(hits)])
        rates = finds.rates + finds.by_class(worth * finds.pair_rates)
        if len(targets) > _MOST_TARGETS:
            frequent = _foremost(targets, ratio(hits, rates), _MOST_FREQUENT * family.is_typed)
            targets = np.union1d(frequent, _foremost(targets, hits, _MOST_TARGETS - len(frequent)))
        self._seen, self._rates = hits[targets] > 0, rates[targets]
        self._counts = ratio(np.where(self._seen, hits[targets], _UNSEEN_HITS), self._rates)
        typical = np.median(hits[targets][self._seen]) if self._seen.any() else 0.0
        self._free = float(np.clip(typical, *_HITS_FOR_FREE))

        target_of = np.full(len(hits), -1)
        target_of[targets] = np.arange(len(targets))
        pairs = np.flatnonzero(target_of[finds.pair_class] >= 0)
        self._pair_target = target_of[finds.pair_class[pairs]]
        self._pair_worth = (worth * family.ways)[pairs]
        # A parent that no target needs is here too if it was met, so that it is extended less.
        is_here = evidence.by_parent[:, 0] > 0
        is_here[family.pair_parent[pairs]] = True
        self.parents = np.flatnonzero(is_here)
        self._pair_parent = (np.cumsum(is_here) - 1)[family.pair_parent[pairs]]

        self._usable = evidence.maps.ravel() > 0
        is_direct = np.arange(self._usable.size) % evidence.maps.shape[1] < evidence.direct
        self._direct, self._smaller = self._usable & is_direct, self._usable & ~is_direct
        self._chances = self._chances_of(evidence, family.classes.embeddings(targets), is_direct)
        embeddings = family.parents.embeddings(self.parents)
        self._parent_chances = self._chances_of(evidence, embeddings, ~is_direct)

        self._horizon, made = evidence.total_work, FOLDS * evidence.draws.ravel()
        measured = ratio(evidence.work.ravel(), made)
        self._draw_cost = np.where(made > 0, measured, _plain_draw_work(evidence))
        met, extended, work = evidence.by_parent[self.parents].T
        usual_cost = (work.sum() + PER_EXTENSION) / (extended.sum() + 1)
        counts = ratio(met + _UNSEEN_HITS, FOLDS * evidence.watched_rates[self.parents])
        self._parent_cost = counts * (work + usual_cost) / (extended + 1)  # per unit of rate

    def _chances_of(self, evidence: Evidence, embeddings: Array, sources: Array) -> Floats:
        """[usable source, class]: the chance that one draw is one given occurrence."""
        usable, maps = self._usable[sources], evidence.maps.ravel()[sources]
        return embeddings.reshape(len(maps), -1)[usable] / maps[usable, None]

    def solve(self, draws: Array, extending: Array) -> tuple[Floats, Floats]:
        for _ in range(_ROUNDS):
            cost = self._costs(extending)
            draws = self._shared_out(draws, cost)
            gain, parent_gain = self._gains(draws, extending)
            price = (gain * draws).sum()
            if not price > 0:
                break
            draws = draws * _move(gain, price * cost)
            extending = extending * _move(parent_gain, price * self._parent_cost)
            extending = np.clip(extending, 0.5**_MOST_HALVINGS, 1.0)
        rounded: Array = 0.5 ** Mix(draws, extending).halvings()
        draws = self._shared_out(draws, self._costs(extending))
        return draws / (draws * self._costs(rounded)).sum(), extending

    def _costs(self, extending: Floats) -> Floats:
        """Of a draw from each source, with the extensions that it leads to."""
        costs, per_rate = self._draw_cost.copy(), extending * self._parent_cost
        costs[self._smaller] += np.einsum("sp,p->s", self._parent_chances, per_rate)
        return costs

    def _shared_out(self, draws: Floats, cost: Floats) -> Floats:
        shares, least = self._usable * draws * cost, _SHARE_FOR_ALL / self._usable.sum()
        return np.maximum(shares / shares.sum(), self._usable * least) / cost

    def _gains(self, draws: Floats, extending: Floats) -> tuple[Floats, Floats]:
        """How fast the sum falls with the draws from each source, and each parent's rate."""
        offered = extending * np.einsum("s,sp->p", draws[self._smaller], self._parent_chances)
        coming = np.einsum("s,sc->c", draws[self._direct], self._chances)
        by_pair = self._pair_worth * offered[self._pair_parent]
        coming += sums_by(self._pair_target, by_pair, len(coming))
        need = self._need(coming)
        by_pair = self._pair_worth * need[self._pair_target]
        gain, parent_gain = np.zeros(len(draws)), sums_by(self._pair_parent, by_pair, len(offered))
        gain[self._direct] = np.einsum("sc,c->s", self._chances, need)
        gain[self._smaller] = np.einsum("sp,p->s", self._parent_chances, extending * parent_gain)
        return gain, parent_gain

    def _need(self, coming: Floats) -> Floats:
        """By target: how fast the sum falls as its rate grows."""
        hits, seen = self._counts * (self._rates + self._horizon * coming), self._seen
        need = self._counts * (hits + self._free) ** -(_POWER + 1)
        known, unknown = (need * coming)[seen].sum(), (need * coming)[~seen].sum()
        allowed = known * _UNSEEN_SHARE / (1 - _UNSEEN_SHARE)
        if unknown > allowed > 0:
            need[~seen] *= allowed / unknown
        return need


def _foremost(targets: Ints, scores: Floats, count: int) -> Ints:
    return targets[np.argsort(-scores[targets], kind="stable")[:count]] if count else targets[:0]


def _both_folds(evidence: Evidence) -> Finds:
    """Of the classes that can be targets. Many frequent typed ones come too late to have pairs."""
    family, by_pair = evidence.family, evidence.by_pair
    classes = slice(None if family.is_typed else family.with_pairs)
    return Finds(
        evidence.hits[classes, 0] + evidence.hits[classes, 1],
        FOLDS * evidence.direct_rates()[classes],
        evidence.family.pair_class,
        by_pair[:, FOUND] + by_pair[:, FOUND + 1],
        by_pair[:, SQUARES] + by_pair[:, SQUARES + 1],
        np.maximum(np.maximum(by_pair[:, LARGEST], by_pair[:, LARGEST + 1]), by_pair[:, SCOUTED]),
        FOLDS * evidence.pair_rates(),
    )


def _move(gain: Floats, cost: Floats) -> Floats:
    """The best share grows as the (1 + POWER)-th root of the gain; more would overshoot."""
    return np.clip(ratio(gain, cost) ** (1 / (1 + _POWER)), 1 / _LARGEST_MOVE, _LARGEST_MOVE)
