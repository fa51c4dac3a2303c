"""The user's names for the vertices, packed so that millions of them cost little."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import overload

import numpy as np

from subcensus.arrays import Array
from subcensus.records import Record


class Labels(Sequence[Hashable]):
    """Labels in the order of the input: integers in an array, or text in one UTF-8 buffer."""

    def __init__(self, values: Array, ends: Array | None = None) -> None:
        self._values = values
        self._ends = ends

    @classmethod
    def of_text(cls, labels: Sequence[str]) -> "Labels":
        encoded = [label.encode(errors="surrogatepass") for label in labels]
        ends = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
        return cls(np.frombuffer(b"".join(encoded), np.uint8), ends)

    @property
    def integers(self) -> Array | None:
        """The labels as an array, unless they are text."""
        return self._values if self._ends is None else None

    @property
    def text(self) -> tuple[Array, Array] | None:
        """The labels' bytes and where each ends, after a first 0, unless they are integers."""
        return None if self._ends is None else (self._values, self._ends)

    def __iter__(self) -> Iterator[Hashable]:
        if self._ends is None:
            return iter(self._values.tolist())
        text = self._values.tobytes()
        spans = pairwise(self._ends.tolist())
        return (text[begin:end].decode(errors="surrogatepass") for begin, end in spans)

    def __len__(self) -> int:
        return len(self._values) if self._ends is None else len(self._ends) - 1

    @overload
    def __getitem__(self, index: int) -> Hashable: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Hashable]: ...
    def __getitem__(self, index: int | slice) -> Hashable | Sequence[Hashable]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        if self._ends is None:
            return int(self._values[index])
        place = range(len(self))[index]
        text = self._values[self._ends[place] : self._ends[place + 1]]
        return text.tobytes().decode(errors="surrogatepass")


def labels_to_record(labels: Sequence[Hashable]) -> Record:
    """Labels that are Python objects of other kinds are stored as their text."""
    if isinstance(labels, range):
        labels = Labels(np.arange(labels.start, labels.stop, labels.step, dtype=np.int64))
    if not isinstance(labels, Labels):
        whole = all(type(label) is int and abs(label) < 2**63 for label in labels)
        labels = (
            Labels(np.array(labels, np.int64)) if whole else Labels.of_text([*map(str, labels)])
        )
    return {"values": labels._values, "ends": labels._ends}


def labels_from_record(record: Record) -> Labels:
    return Labels(record["values"], record["ends"])


def json_label(label: Hashable) -> int | str:
    return label if type(label) is int else str(label)
