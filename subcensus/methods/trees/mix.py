"""The mix: how work is shared among the shapes, and how often each parent is extended.

It is chosen to make Σ hits^-POWER over the wanted classes least, counting effective hits so far and
to come. Whatever lowers that faster than average per unit of work gets more, over a few rounds.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.methods.trees.costs import PER_EXTENSION
from subcensus.methods.trees.evidence import Evidence, ratio, sums_by

# This aims at the squared errors. 1/2 would aim at the mean error, but gains little on that and
# loses much on the worst classes.
_POWER = 1.0
_HITS_FOR_FREE = 3.0  # keeps classes that are out of reach from taking all the work
_UNSEEN_HITS = 0.5
_UNSEEN_SHARE = 0.15  # of the work, at most, looks for classes that may not occur at all
_SHARE_FOR_ALL = 0.06  # is spread over all shapes, so that every class keeps improving
_ROUNDS = 12
_LARGEST_MOVE = 3.0  # in one round
_MOST_HALVINGS = 20
_FIRST_HALVINGS = 6
_LETTER = ord("a")


class Mix(NamedTuple):
    draws: Floats  # by drawn shape, per unit of work
    chances: Floats  # by parent: of an extension

    def halvings(self) -> str:
        """The chances as the nearest powers of two, a letter each."""
        return (np.rint(-np.log2(self.chances)) + _LETTER).astype(np.uint8).tobytes().decode()


def halvings_from_text(text: str) -> Ints:
    return np.frombuffer(text.encode(), np.uint8).astype(np.int64) - _LETTER


def first_mix(evidence: Evidence, draw_work: float, extending: bool) -> Mix:
    draws = np.ones(len(evidence.maps))
    draws[evidence.direct :] = extending
    chances = np.full(len(evidence.family.lookup.child), 0.5**_FIRST_HALVINGS)
    return Mix(draws / draws.sum() / draw_work, chances)


def better_mix(mix: Mix, evidence: Evidence, targets: Array, hits: Floats | None = None) -> Mix:
    """The mix for as much work again as has been done.

    `targets` are places in the family. `hits`, by target, stand in for the ledger's where the
    family is of skeletons; nothing is extended then.
    """
    family, direct = evidence.family, evidence.direct
    ledger = [column.sum(axis=0) for column in evidence.ledger]
    own_hits, met, extended, extension_work, found, squares = ledger
    rates, pair_rates = evidence.direct_rates().sum(axis=0), evidence.pair_rates().sum(axis=0)
    worth = evidence.worth(own_hits, rates, found, squares, pair_rates)
    rates = rates + evidence.by_class(worth * pair_rates)
    if hits is None:
        hits = (own_hits + evidence.by_class(worth * found))[targets]
    counts = ratio(np.where(hits > 0, hits, _UNSEEN_HITS), rates[targets])

    made, horizon = evidence.draws.sum(axis=0), evidence.total_work()
    usable = (evidence.maps > 0) & (mix.draws > 0)
    draw_cost = np.where(made > 0, ratio(evidence.work, made), horizon / made.sum())
    chances, parent_chances = evidence.chances(), evidence.parent_chances()
    usual_cost = (extension_work.sum() + PER_EXTENSION) / (extended.sum() + 1)
    parents = ratio(met + _UNSEEN_HITS, np.einsum("s,sp->p", made[direct:], parent_chances))
    parent_cost = parents * (extension_work + usual_cost) / (extended + 1)  # per unit of rate
    pair_worth = worth * evidence.ways.by_pair

    def costs(extending: Floats) -> Floats:
        """Of a draw of each shape, with the extensions that it leads to."""
        extensions = np.einsum("sp,p->s", parent_chances, extending * parent_cost)
        return draw_cost + np.append(np.zeros(direct), extensions)

    def shared_out(draws: Floats, cost: Floats) -> Floats:
        shares = usable * draws * cost
        return np.maximum(shares / shares.sum(), usable * _SHARE_FOR_ALL / usable.sum()) / cost

    draws: Array = mix.draws
    extending: Array = mix.chances
    for _ in range(_ROUNDS):
        cost = costs(extending)
        draws = shared_out(draws, cost)
        offered = extending * np.einsum("s,sp->p", draws[direct:], parent_chances)
        coming = np.einsum("s,sc->c", draws[:direct], chances)
        coming += evidence.by_class(pair_worth * offered[family.pair_parent])
        need = _need(counts, (rates + horizon * coming)[targets], coming[targets], hits > 0)
        need = sums_by(targets, need, len(family.codes))
        parent_gain = sums_by(family.pair_parent, pair_worth * need[family.pair_class], len(met))
        gain = np.append(
            np.einsum("sc,c->s", chances, need),
            np.einsum("sp,p->s", parent_chances, extending * parent_gain),
        )
        price = (gain * draws).sum()
        if not price > 0:
            break
        draws = draws * _move(gain, price * cost)
        extending = extending * _move(parent_gain, price * parent_cost)
        extending = np.clip(extending, 0.5**_MOST_HALVINGS, 1.0)
    rounded: Array = 0.5 ** halvings_from_text(Mix(draws, extending).halvings())
    draws = shared_out(draws, costs(extending))
    return Mix(draws / (draws * costs(rounded)).sum(), extending)


def _need(counts: Floats, rates: Floats, coming: Floats, seen: Array) -> Floats:
    """By target: how fast the sum falls as its rate grows."""
    need = counts * (counts * rates + _HITS_FOR_FREE) ** -(_POWER + 1)
    known, unknown = (need * coming)[seen].sum(), (need * coming)[~seen].sum()
    allowed = known * _UNSEEN_SHARE / (1 - _UNSEEN_SHARE)
    if unknown > allowed > 0:
        need[~seen] *= allowed / unknown
    return need


def _move(gain: Floats, cost: Floats) -> Floats:
    """The best share grows as the (1 + POWER)-th root of the gain; more would overshoot."""
    return np.clip(ratio(gain, cost) ** (1 / (1 + _POWER)), 1 / _LARGEST_MOVE, _LARGEST_MOVE)
