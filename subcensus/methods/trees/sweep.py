"""Works through a task's draws, a few milliseconds at a time: draw, label, extend and count."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr
from subcensus.methods.trees.batches import (
    MOST_BATCHES,
    Drawn,
    Run,
    add_types,
    batches_of,
    draw_run,
)
from subcensus.methods.trees.books import Books
from subcensus.methods.trees.costs import PER_CLUSTER, PER_TYPED_SLOT, draw_work, labelling_work
from subcensus.methods.trees.draw import BATCH, MISS
from subcensus.methods.trees.edge_set import EdgeSet
from subcensus.methods.trees.extend import Chosen, Space, choose, extend_chosen
from subcensus.methods.trees.labeller import NOWHERE
from subcensus.methods.trees.layers import Layer, layer_count
from subcensus.methods.trees.ledger import FOLDS, Ledger
from subcensus.methods.trees.normal_form import normal_forms
from subcensus.methods.trees.order import FIRST_HALVINGS, NEVER, Order
from subcensus.methods.trees.shapes import book_marks, drawn_shapes, shapes_and_book, step_table
from subcensus.methods.trees.weights import Weights
from subcensus.methods.typed_graph import TypedGraph
from subcensus.records import Record

WORK_PER_STEP = 2_000_000


class Prepared(NamedTuple):
    """All that is built from the graph."""

    k: int
    directed: bool
    layers: Mapping[int, tuple[Csr, Weights]]  # those in which trees are drawn
    books: Books
    edges: EdgeSet
    typed: TypedGraph | None = None

    def maps(self) -> Array:
        """[layer, drawn shape]"""
        maps = np.zeros((layer_count(self.directed), len(drawn_shapes(self.k))))
        for layer, (_, weights) in self.layers.items():
            maps[layer] = weights.maps
        maps[Layer.WHOLE, book_marks(self.k)] = self.books.maps
        return maps


class Desk(NamedTuple):
    """All that is one worker's own."""

    ledger: Ledger
    drawn: Drawn
    space: Space


class Sweep:
    """Makes the draws from `position` on."""

    def __init__(
        self, prepared: Prepared, desk: Desk, order: Order, seed: int, position: int
    ) -> None:
        self.position = self._start = position
        self._prepared, self._desk, self._seed = prepared, desk, seed
        self._maps = prepared.maps()
        self._typing_work = PER_TYPED_SLOT * prepared.k if prepared.typed else 0  # of one code
        self._batches = batches_of(FOLDS * order.draws * (self._maps > 0))
        self._is_direct = self._batches.shapes < len(shapes_and_book(prepared.k))
        self._work = np.zeros(len(self._is_direct))  # by batch, extensions aside
        self._shares = np.zeros((len(self._is_direct), 2))
        desk.ledger.begin_task()
        places = desk.ledger.parent_of.classes.add(order.parents)
        self._halvings = np.full(len(desk.ledger.parent_of.classes), FIRST_HALVINGS, np.uint8)
        self._halvings[places], self._halvings[NOWHERE] = order.halvings, NEVER
        self._scouting = np.zeros_like(self._halvings)
        self._scouting[places] = order.scouting

    @property
    def finished(self) -> bool:
        return self.position == len(self._work) * BATCH

    def steps(self) -> Iterator[int]:
        """Yields the work of each step, with `position` where the next one would begin."""
        kinds = FOLDS * self._batches.layers + self._is_direct
        for end in [*(np.flatnonzero(np.diff(kinds)) + 1).tolist(), len(kinds)]:
            while (first := self.position // BATCH) < end:
                last = self._draw(first, min(first + MOST_BATCHES, end))
                codes = self._desk.drawn.codes[: (last - first) * BATCH]
                if self._is_direct[first]:
                    self._shares[first:last] = self._desk.ledger.add_hits(codes)
                else:
                    yield from self._extend(codes)
                self.position = last * BATCH
                yield int(self._work[first:last].sum())

    def _draw(self, first: int, last: int) -> int:
        """Draw some of these batches, and give where they end."""
        prepared, batches, drawn = self._prepared, self._batches, self._desk.drawn
        is_smaller = not self._is_direct[first]
        size, typed = prepared.k - is_smaller, None if is_smaller else prepared.typed
        work = draw_work(size, prepared.directed) + (self._typing_work if typed else 0)
        run = Run(
            *(self._seed, first, size, is_smaller, is_smaller or bool(typed)),
            *(work, WORK_PER_STEP, step_table(prepared.k)),
            *(book_marks(prepared.k), batches.shapes[first:last], batches.counts[first:last]),
        )
        csr, weights = prepared.layers[batches.layers[first]]
        done = draw_run(csr, weights, prepared.books, prepared.edges, run, drawn)
        if typed:
            add_types(typed, size, drawn.vertices, drawn.codes[: done * BATCH])
        self._work[first : first + done] = drawn.work[:done]
        return first + done

    def _extend(self, codes: Ints) -> Iterator[int]:
        """It can stop between two draws, since an extension can meet hubs."""
        prepared, (ledger, drawn, space) = self._prepared, self._desk
        start, begun = self.position % BATCH, self.position // BATCH * BATCH
        codes[:start] = MISS
        parents = ledger.parent_of(codes)
        if (new := len(ledger.parent_of.classes) - len(self._halvings)) > 0:
            self._halvings = np.append(self._halvings, np.full(new, FIRST_HALVINGS, np.uint8))
            self._scouting = np.append(self._scouting, np.zeros(new, np.uint8))
        positions, seed = np.empty(len(codes) + 1, np.int64), ~self._seed + begun
        positions = positions[: choose(parents, self._halvings, seed, positions)]
        forms = normal_forms(codes[positions], prepared.k - 1, prepared.directed)
        per_cluster = (
            PER_CLUSTER + labelling_work(prepared.k, prepared.directed) + self._typing_work
        )
        chosen = Chosen(
            *(positions, forms.codes, forms.ranks, self._scouting[parents[positions]]),
            *(drawn.vertices, prepared.k - 1, seed, per_cluster),
        )

        csr, work, done = prepared.layers[Layer.WHOLE][0], np.empty_like(positions), 0
        while True:
            first = done
            done, clusters = extend_chosen(
                csr, prepared.edges, chosen, first, WORK_PER_STEP, space, work, prepared.typed
            )
            end = len(codes) if done == len(positions) else int(positions[done]) // FOLDS * FOLDS
            ledger.add_clusters(space, clusters, positions)
            ledger.add_parents(parents[start:end], positions[first:done] - start, work[first:done])
            if done == len(positions):
                return
            start, self.position = end, begun + end
            yield int(work[first:done].sum())

    def findings(self) -> Record:
        """`draws` is for each fold. A batch's work counts in the task that makes its first draw."""
        batches, starts = self._batches, np.arange(len(self._work)) * BATCH
        begin, end = (
            np.clip(at - starts, 0, batches.counts) for at in (self._start, self.position)
        )
        cells = batches.layers * self._maps.shape[1] + batches.shapes

        def by_shape(values: Array) -> Array:
            return np.bincount(cells, values, self._maps.size).reshape(self._maps.shape)

        return {
            "maps": self._maps,
            "draws": by_shape(end - begin) / FOLDS,
            "work": by_shape(self._work * ((begin == 0) & (end > 0))),
            "shares": np.stack([by_shape(sums)[Layer.WHOLE] for sums in self._shares.T]),
            "report": list(self._desk.ledger.report()),
        }
