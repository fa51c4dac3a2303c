"""The result of a motif job: a census whose classes are scored against random graphs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self, cast

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.classes.graph_class import GraphClass
from subcensus.engine.answer import known
from subcensus.jobs.census.result import ClassCount, Result
from subcensus.jobs.motifs.scores import Scores, score_of_exact
from subcensus.output import wording
from subcensus.records import Record
from subcensus.stats.estimates import Columns

_WHOLE_IN_JSON = 2**53


@dataclass(frozen=True)
class MotifCount(ClassCount):
    """How often one class occurs, and how often in random graphs. What is unknown is None."""

    null_mean: float | None
    null_sd: float | None
    z: float | None
    p_over: float | None
    p_under: float | None
    q: float | None
    profile: float | None
    enrichment: float | None = field(default=None, kw_only=True)  # the count over `null_mean`
    null_counts: list[float] | None = field(repr=False)  # by random graph, if they were asked for

    def to_dict(self) -> Record:
        fields = super().to_dict()
        if self.null_counts is None:
            del fields["null_counts"]
        return fields


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MotifResult(Result):
    """Index it by class, as in `result["feed-forward-loop"].z`, or iterate, most frequent first."""

    kind: ClassVar[str] = "motifs"
    _TABLE: ClassVar[tuple[str, ...]] = (*Result._TABLE[:-1], *Scores._fields, Result._TABLE[-1])

    null_model: Record  # its name, how many random graphs were used, and how they were counted
    _scores: dict[str, Array]  # a row for each class, and a last one for any class without
    _null_counts: Array | None  # [class, graph]
    _least_sure_means: Array | None = None  # by class; a lower `null_mean` gives no enrichment
    _tables_enrichment: bool = True

    @classmethod
    def from_record(cls, record: Record) -> Self:
        """A result of version 1 is of the model `degrees`, and keeps the table that it had."""
        if record.get("version") == 1:
            described = {"model": "degrees"} | record["null_model"]
            record = record | {"null_model": described, "_tables_enrichment": False}
        return super().from_record(record)

    @property
    def classes(self) -> list[MotifCount]:  # type: ignore[override]
        return list(self)

    def __iter__(self) -> Iterator[MotifCount]:
        return cast(Iterator[MotifCount], super().__iter__())

    def __getitem__(self, graph_class: Any) -> MotifCount:
        return cast(MotifCount, super().__getitem__(graph_class))

    def most_surprising(self, top: int | None = None) -> list[MotifCount]:
        """The `top` classes, or all, as the command ranks them. The others cost no objects."""
        rows = self._leaders(len(self))
        columns = {
            name: self._scores[name][rows] for name in ("p_over", "p_under", "z", "null_mean")
        }
        columns |= {"estimate": self._rows.estimate[rows], "row": rows}
        values = (np.where(np.isfinite(one), one, None).tolist() for one in columns.values())  # type: ignore[call-overload]
        brief = (dict(zip(columns, cells, strict=True)) for cells in zip(*values, strict=True))
        return [self._row(self._rows, one["row"]) for one in wording.most_surprising(brief, top)]

    def overview(self) -> Record:
        return super().overview() | {"null_model": dict(self.null_model)}

    def table(self, *, limit: int | None = None, offset: int = 0) -> Iterator[Sequence[Any]]:
        """Raw null counts follow as the columns `null_1`, `null_2` and so on.

        `enrichment` is last, so that every released column keeps its position.
        """
        rows, kept = super().table(limit=limit, offset=offset), self._null_counts
        graphs = range(0 if kept is None else kept.shape[1])
        last = ["enrichment"] * self._tables_enrichment
        yield [*next(rows), *(f"null_{n + 1}" for n in graphs), *last]
        places = self._leaders(len(self) if limit is None else offset + limit)[offset:]
        for cells, place in zip(rows, places.tolist(), strict=True):
            counts = [] if kept is None else _numbers(kept[place])
            ratio = _enrichment(
                self._rows.estimate[place],
                self._scores["null_mean"][place],
                self._least_mean(place),
            )
            yield [*cells, *counts, *[ratio] * self._tables_enrichment]

    def _row(self, columns: Columns, row: int, shape: GraphClass | None = None) -> MotifCount:
        listed = columns is self._rows
        scores = {name: self._scores[name][row if listed else -1] for name in Scores._fields}
        counts = self._null_counts
        if counts is not None:
            counts = counts[row] if listed else np.zeros(counts.shape[1])
        return _scored(
            super()._row(columns, row, shape),
            scores,
            counts,
            self._least_mean(row) if listed else 0.0,
        )

    def _least_mean(self, rows: int | Ints) -> float:
        return 0.0 if self._least_sure_means is None else float(self._least_sure_means[rows].max())

    def _sum(self, named: GraphClass, rows: Ints) -> MotifCount:
        """Means add up. A sum's spread and rank are known only from each graph's exact counts."""
        total = super()._row(self._rows.select(rows).summed(self._has_all_seen), 0, named)
        scores = dict.fromkeys(Scores._fields, np.nan)
        if self._scores["null_mean"][-1] != 0:  # classes that are not listed may add to it
            return _scored(total, scores, None)
        counts = None if self._null_counts is None else self._null_counts[rows].sum(axis=0)
        all_exact = self.null_model["exact_graphs"] == self.null_model["graphs"]
        if len(rows) == 1:
            scores = {name: self._scores[name][rows[0]] for name in Scores._fields}
        elif counts is not None and all_exact and total.exact_count is not None:
            found = score_of_exact(total.estimate, counts)
            scores = {name: column[0] for name, column in found._asdict().items()}
        scores["null_mean"] = np.sort(self._scores["null_mean"][rows]).sum()
        return _scored(total, scores, counts, self._least_mean(rows))


def _scored(
    count: ClassCount, scores: Record, null_counts: Floats | None, least_mean: float = 0.0
) -> MotifCount:
    fields: Record = vars(count) | {name: known(score) for name, score in scores.items()}
    return MotifCount(
        **fields,
        enrichment=_enrichment(count.estimate, scores["null_mean"], least_mean),
        null_counts=None if null_counts is None else _numbers(null_counts),
    )


def _enrichment(count: float, null_mean: float, least_mean: float) -> float | None:
    return known(count / null_mean) if null_mean > least_mean else None


def _numbers(counts: Array) -> list[float]:
    return [int(n) if n.is_integer() and n <= _WHOLE_IN_JSON else n for n in counts.tolist()]
