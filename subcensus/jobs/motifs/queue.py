"""The queue of random graphs. An index fixes a graph, so any worker can make any of them."""

from dataclasses import replace

from subcensus.engine.budget import Budget, SweetSpot
from subcensus.engine.queue import Assignment, Piece
from subcensus.engine.ranges import RangeQueue
from subcensus.engine.task import Findings, Task
from subcensus.jobs.motifs.account import Account
from subcensus.jobs.motifs.batch import Batch
from subcensus.jobs.motifs.null import Null
from subcensus.jobs.motifs.null_budget import NullBudget
from subcensus.jobs.motifs.options import MotifOptions
from subcensus.jobs.motifs.routine import NAME
from subcensus.methods.plan import template_of


class RandomGraphs(RangeQueue):
    """They join the null by index, so neither the workers nor the deadline can bias it."""

    in_order = True

    def __init__(
        self, options: MotifOptions, graphs: int, null: Null, budget: NullBudget, account: Account
    ) -> None:
        census = options.of_census().to_record() | {"classes": None, "patterns": None}
        template = replace(
            template_of(NAME, options, options.seed),
            options={"null": options.null, "keep_mutual": options.keep_mutual, "census": census},
        )
        super().__init__(template, [(0, graphs)])
        self.null = null
        self.is_full = False  # whether it has as many null counts as a result can hold
        self._most_counts = options.most_counts()
        self._budget, self._account = budget, account

    def next_task(self, budget: Budget, sweet_spot: SweetSpot | None = None) -> Assignment | None:
        settings = {"settings": list(self._budget.settings(budget))}
        self.template = replace(self.template, options=self.template.options | settings)
        return super().next_task(budget, sweet_spot)

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        piece.held.append(batch := Batch(*findings.data["batch"]))
        self._budget.observe(batch)

    def commit(self, piece: Piece) -> None:
        for batch in sorted(piece.held, key=lambda batch: batch.first):
            if self.is_full:
                return
            graphs = len(batch.facts)
            if self._most_counts:
                graphs = self.null.graphs_that_fit(batch, self._most_counts)
                self.is_full = graphs < len(batch.facts)
            self.null.add(kept := batch.head(graphs))
            self._account.add(kept)
