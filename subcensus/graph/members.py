"""The graphs of a collection, its *members*.

A collection is held as one graph, their *union*. Its labels are those of the first member, then
those of the second, and so on, and no edge joins two members.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints
from subcensus.graph.labels import labels_from_record, labels_to_record
from subcensus.records import Record


class Members(NamedTuple):
    names: Sequence[Hashable]
    starts: Ints  # the place of each one's first label, and then the number of labels
    graph_labels: Sequence[Hashable] | None = None  # what a TU data set says each one is

    @classmethod
    def only(cls, vertices: int) -> "Members":
        """A single graph is a collection of one."""
        return cls(range(1), np.array([0, vertices]))

    def indexes(self) -> dict[Hashable, int]:
        """By name. Of several with one name, the first."""
        return {name: index for index, name in reversed([*enumerate(self.names)])}

    def to_record(self) -> Record:
        labels = None if self.graph_labels is None else labels_to_record(self.graph_labels)
        return {"names": labels_to_record(self.names), "starts": self.starts, "labels": labels}

    @classmethod
    def from_record(cls, record: Record) -> "Members":
        labels = record["labels"] and labels_from_record(record["labels"])
        return cls(labels_from_record(record["names"]), record["starts"], labels)
