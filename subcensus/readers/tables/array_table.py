"""A table that is already in memory: an array, a data frame, or columns from another format.

Its first rows are put as text, as its file would have had them, so that it is judged as that file
would be. The edges are then taken from the values themselves, which keep their types.
"""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.readers.pairs import NUMERIC_KINDS, plain_label, read_columns
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import entry_value, is_count, weight_of
from subcensus.readers.tables.declarations import apply_count_line, apply_types
from subcensus.readers.tables.ends import NO_COLUMN
from subcensus.readers.tables.fields import Dialect, Row
from subcensus.readers.tables.layout import Layout
from subcensus.readers.tables.matrix import Entries, not_an_entry
from subcensus.readers.tables.matrix_shape import Shape
from subcensus.readers.tables.sample import TAB, Sample
from subcensus.readers.tables.weighing import Candidate
from subcensus.readers.types.values import column_of, is_missing

_SAMPLED_ROWS = 500
_FEWEST_ROWS = 16
_SAMPLED_CELLS = 20_000
_UNNAMED = re.compile(r"Unnamed: [0-9]+(_level_[0-9]+)?")


class ArrayTable:
    """`column(place, rows)` gives the first `rows` values of a column, or with None all of them.

    `names` has a row for each level of headings, and `index` a column for each level of labels.
    Both count as columns and rows of the table. `block` holds all the values, if one array does.
    """

    def __init__(
        self,
        column: Callable[[int, int | None], Array],
        shape: tuple[int, int],
        names: Sequence[Sequence[Any]] = (),
        index: Sequence[Array] = (),
        block: Array | None = None,
    ) -> None:
        self._values, self._index, self._block = column, index, block
        self._height, self._width = shape[0], shape[1] + len(index)
        self._names = [*map(_as_written, names)]
        rows = min(max(_SAMPLED_CELLS // max(self._width, 1), _FEWEST_ROWS), _SAMPLED_ROWS)
        rows = rows if self._width > 2 else _FEWEST_ROWS  # two columns leave little to judge
        columns = [self._column(place, rows) for place in range(self._width)]
        cells = [*self._names, *zip(*map(_listed, columns), strict=True)]
        texts = [Row(line, _trimmed([*map(_text, row)])) for line, row in enumerate(cells, 1)]
        numeric = all(column.dtype.kind in NUMERIC_KINDS for column in columns)
        certain = not all(isinstance(name, str) for level in names for name in level)
        self.sample = Sample(
            Dialect(TAB),
            [row for row in texts if row.cells],
            complete=self._height <= rows,
            last_line=len(names) + self._height,
            header=(certain or None) if names else (False if numeric else None),
            named=bool(names),
            bare=numeric and not names and block is not None,
            index_columns=len(index),
        )

    def other_readings(self, reading: Reading) -> Iterator[Candidate]:
        return iter(())

    def edges(self, layout: Layout, reading: Reading) -> Parsed:
        first_line = (
            self.sample.rows[layout.heading.size - 1].line + 1 if layout.heading.size else 1
        )
        rows: Array | slice = slice(None)
        ends = [self._from_line(place, first_line) for place in layout.columns[:2]]
        try:
            parsed = read_columns(ends[0], ends[1], reading.limits)
        except InputError:
            columns = (self._from_line(place, first_line) for place in range(self._width))
            rows = np.any(
                [[_text(value) != "" for value in _listed(one)] for one in columns], axis=0
            )
            if rows.all():
                raise
            parsed = read_columns(
                ends[0][rows], ends[1][rows], reading.limits
            )  # without empty rows
        _merge_spellings(parsed)
        layout.describe(parsed)
        if layout.weights.place != NO_COLUMN:
            parsed.weights = as_weights(
                self._from_line(layout.weights.place, first_line)[rows], reading
            )
        types = [
            column_of(
                self._from_line(at, first_line)[rows],
                at == layout.types.edge and bool(reading.signs),
            )
            for at in layout.types.used
        ]
        layout.types.give_to(parsed, types)
        if layout.columns.tag != NO_COLUMN:
            kinds = self._from_line(layout.columns.tag, first_line)[rows].tolist()
            apply_types(parsed, np.array([ord(_text(kind).lower()[:1] or " ") for kind in kinds]))
        if layout.data and reading.is_free:
            _take_count_line(parsed, layout.data[0], reading, self.sample.bare)
        return parsed

    def entries(self, shape: Shape, reading: Reading) -> Entries:
        # Rows of blanks are not in the sample, and count all the same.
        above = [row.line for row in self.sample.rows if row.line < shape.first_line]
        first_line = max(above, default=0) + 1
        order = shape.order(self._width)
        places = order[shape.left :]
        if self._block is not None and self.sample.bare:
            values = self._block
        else:
            columns = [_as_entries(self._from_line(at, first_line), first_line) for at in places]
            values = np.column_stack(columns)
        rows, columns_at = np.nonzero((values != 0) & (values == values))  # NaN is no edge
        parts = [_listed(self._from_line(order[at], first_line)) for at in shape.label_columns]
        labels = [*map(_label, zip(*parts, strict=True))] if parts else None
        if labels and shape.is_full:  # a row without entries is a remark, or names a group
            blank = np.isnan(values.astype(float)).all(axis=1).tolist()
            labels = ["" if lacks else label for label, lacks in zip(labels, blank, strict=True)]
        names: Sequence[Hashable] | None = shape.names
        if names is not None:
            names = [text or "" for text, _ in zip_longest(names, places)]
            if shape.names_line <= len(self._names):
                own = [self._names[shape.names_line - 1][place] for place in places]
                names = [
                    _label([a]) if _text(a) == b else b for a, b in zip(own, names, strict=False)
                ]
        weights = as_weights(values[rows, columns_at], reading)
        return Entries(rows, columns_at, weights, values.shape, labels, names)

    def _column(self, place: int, rows: int | None = None) -> Array:
        if place < len(self._index):
            return self._index[place][:rows]
        return self._values(place - len(self._index), rows)

    def _from_line(self, place: int, line: int) -> Array:
        """A column's values from this line on, with the names that proved to be values."""
        values = self._column(place)
        if line > len(self._names):
            return values[line - 1 - len(self._names) :]
        above = [level[place] for level in self._names[line - 1 :]]
        if values.dtype.kind not in NUMERIC_KINDS:
            return np.concatenate([np.array(above, object), values.astype(object)])
        whole = values.dtype.kind in "iu" and all(is_count(str(name)) for name in above)
        numbers = [int(name) if whole else entry_value(str(name)) for name in above]
        return np.concatenate([np.array(numbers, values.dtype if whole else float), values])


def as_weights(values: Array, reading: Reading) -> Array:
    if values.dtype.kind not in NUMERIC_KINDS:
        return np.array([*map(weight_of, values.tolist())], np.float64)
    if reading.needs_weights and values.dtype.kind == "f" and values.itemsize < 8:
        return values.astype(str).astype(np.float64)  # 0.7 in 32 bits is less than 0.7
    return values.astype(np.float64, copy=False)


def _as_written(names: Sequence[Any]) -> list[Any]:
    """Undo what pandas does to a header: it names empty cells, and numbers repeated ones."""
    written: list[Any] = []
    uses: Counter[Any] = Counter()
    for name in names:
        if isinstance(name, str):
            stem, _, number = name.rpartition(".")
            repeated = stem and uses[stem] and number == str(uses[stem])
            name = "" if _UNNAMED.fullmatch(name) else stem if repeated else name
            uses[name] += 1
        written.append(name)
    return written


def _listed(values: Array) -> list[Any]:
    return [*values.astype(str)] if values.dtype.kind in "mM" else values.tolist()


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if type(value) is int:
        return str(value)
    if isinstance(value, Hashable) and is_missing(value):
        return ""
    return str(int(value) if isinstance(value, bool) else plain_label(value))


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _label(parts: Sequence[Any]) -> Hashable:
    if len(parts) == 1 and not isinstance(parts[0], str) and _text(parts[0]):
        return plain_label(parts[0])
    return " ".join(filter(None, map(_text, parts)))


def _as_entries(values: Array, first_line: int) -> Array:
    if values.dtype.kind in NUMERIC_KINDS:
        return values
    texts = [*map(_text, _listed(values))]
    known = {text: entry_value(text) for text in set(texts)}
    entries = np.array([known[text] for text in texts], np.float64)
    for row in np.flatnonzero(np.isnan(entries))[:1].tolist():
        raise not_an_entry(texts[row], first_line + row)
    entries[[not text for text in texts]] = np.nan
    return entries


def _merge_spellings(parsed: Parsed) -> None:
    """Make one vertex of the labels that a file would not tell apart: 1 and "1", "a" and " a"."""
    labels = parsed.labels
    if not isinstance(labels, list) or not any(isinstance(label, str) for label in labels):
        return
    keys = [str(label).strip() if type(label) in (str, int) else label for label in labels]
    if len(set(keys)) < len(keys):
        kept = parsed.merge_vertices(keys)
        parsed.labels = [keys[place] for place in kept]
        parsed.warnings.clear()  # they are about a number and its text
        parsed.notes.append(
            "Labels that differ only as 1 and '1' do, or in outer blanks, were merged."
        )


def _take_count_line(parsed: Parsed, first: Row, reading: Reading, bare: bool) -> None:
    """A frame made from an ORCA file starts with its sizes, which no edge of it could be."""
    if not bare and len(first.cells) == 2 and all(map(is_count, first.cells)):
        vertices, edges = map(int, first.cells)
        if vertices < edges == len(parsed.sources) - 1:
            apply_count_line(parsed, first, False, reading.limits)
