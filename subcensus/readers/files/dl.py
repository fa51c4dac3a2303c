"""UCINET's DL: one or several matrices, in full, by halves, or as lists of their entries."""

from array import array
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.types import TypeColumn
from subcensus.readers.files.dl_header import Header, read_header, words_of
from subcensus.readers.files.effort import ENTRIES_PER_STEP, Effort
from subcensus.readers.files.parts import ALL, RELATION, chosen_relations
from subcensus.readers.files.recognise import as_table
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import filled_lines, place_of, whole_number
from subcensus.readers.objects import read_entries
from subcensus.readers.parsed import Parsed, distinct_names
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import is_number, value_of, weight_of
from subcensus.readers.tables.matrix import nonzero_places
from subcensus.readers.wording import CUT_OFF, bad_graph, bad_line, counted, setting, shown

_MISSING = 1e37  # UCINET writes a missing value as 1E38
_MATRIX_ENDS = (["!"], ["|"])
_MOST_MATRICES = 100_000

Lines = Iterator[tuple[int, list[str]]]


def read_dl(text: Stream, reading: Reading) -> Parsed:
    effort = Effort(reading.limits)
    texts = effort.each(filled_lines(text, ""))
    header, first = read_header(texts)
    split = ((number, words_of(line)) for number, line in chain([first], texts))
    lines = ((number, words) for number, words in split if words)
    if header.matrices > _MOST_MATRICES:
        raise bad_graph(f"The DL file has over {_MOST_MATRICES:,} matrices. Save one by itself.")
    data = _Data(header, effort)
    if header.layout in ("full", "upper", "lower"):
        data.read_matrices(_Words(lines, effort))
    else:
        data.read_lists(lines)

    names = header.labels("matrix", header.matrices)
    names += [""] * (header.matrices - len(names))
    by_relation = (reading.edge_attribute or "").casefold() == RELATION
    chosen = chosen_relations(
        names, replace(reading, part=reading.part or ALL) if by_relation else reading
    )
    parsed = data.parsed(chosen.places, reading)
    if by_relation:
        # Read once more with its matrix's number for each entry, it has the same edges in order.
        numbers = data.parsed(chosen.places, reading, numbered=True).weights
        assert numbers is not None
        types = [name or str(number) for number, name in enumerate(names, 1)]
        parsed.edge_types = TypeColumn(types, numbers.astype(np.uint32) - 1)
    elif reading.edge_attribute and header.matrices > 1:
        parsed.attributes = [RELATION]
    parsed.format = "dl"
    chosen.report_to(parsed)
    return parsed


class _Words:
    """The words of the data, where the ends of lines mean nothing."""

    def __init__(self, lines: Lines, effort: Effort) -> None:
        self.line = 0
        self._lines = lines
        self._effort = effort
        self._words: list[str] = []
        self._at = 0

    def take(self, count: int) -> list[str]:
        self._effort.spend()
        taken: list[str] = []
        while len(taken) < count:
            if self.at_end():
                raise bad_graph(f"The DL file has fewer entries than it declares. {CUT_OFF}")
            end = min(self._at + count - len(taken), len(self._words))
            taken += self._words[self._at : end]
            self._at = end
        return taken

    def at_end(self) -> bool:
        while self._at == len(self._words) and (line := next(self._lines, None)):
            self.line, self._at = line[0], 0
            self._words = [] if line[1] in _MATRIX_ENDS else line[1]
            self._effort.spend(len(self._words) // ENTRIES_PER_STEP)
        return self._at == len(self._words)


class _Side:
    """The rows or the columns, which the data name by label or by number."""

    def __init__(self, header: Header, owner: str, count: int | None, effort: Effort) -> None:
        self.count = count
        self.names = header.labels(owner, count)
        self.embedded = owner in header.embedded
        self._effort = effort
        self._places = {name: place for place, name in enumerate(self.names)}
        self._merged: Array | None = None  # the new place of each, once case is ignored

    def place(self, word: str, line: int) -> int:
        if not self.embedded:
            if self.count is None or not is_number(word):
                raise bad_line(
                    line, f"has {shown(word)}, so the DL header needs N or 'labels embedded'."
                )
            return place_of(word, line, self.count)
        if (place := self._places.get(word)) is None:
            place = self._places[word] = len(self.names)
            self.names.append(word)
            self._effort.found(vertices=1)
        return place

    def settled(self, places: Array) -> Array:
        """The places, once case is ignored, as UCINET does, if there are too many labels else."""
        if self.count and len(self.names) > self.count:
            spellings: dict[str, str] = {}
            merged = [spellings.setdefault(name.casefold(), name) for name in self.names]
            if len(spellings) > self.count:
                raise bad_graph(
                    f"The DL header declares {counted(self.count, 'label')}, but the data have "
                    f"{len(spellings):,}. Mend the number, or put labels with spaces in quotes."
                )
            numbers = {name: place for place, name in enumerate(spellings.values())}
            self.names = [*numbers]
            self._merged = np.array([numbers[name] for name in merged])
        return places if self._merged is None else self._merged[places]

    def labels(self) -> Sequence[Hashable]:
        ids = range(1, max(self.count or 0, len(self.names)) + 1)
        padding = [""] * (len(ids) - len(self.names)) if self.names else []
        return distinct_names(ids, self.names + padding)[0] if self.names else ids


class _Data:
    def __init__(self, header: Header, effort: Effort) -> None:
        self._header = header
        self._effort = effort
        self._entries = effort.collector()
        self._values, self._matrix_of = array("d"), array("I")
        effort.limits.check_vertices(max(header.rows or 0, header.columns or 0))
        self._in_full = header.layout == "full"
        if not header.two_mode and not self._in_full and header.lists.get("row") is None:
            header.lists["row"] = header.lists.get("col", "")
        self._rows = self._columns = _Side(header, "row", header.rows or header.columns, effort)
        if header.two_mode or self._in_full or header.rows != header.columns:
            self._columns = _Side(header, "col", header.columns, effort)

    def _add(self, matrix: int, row: int, columns: Sequence[int], values: Sequence[float]) -> None:
        self._entries.fan(row, columns)
        self._values.extend(values)
        self._matrix_of.extend([matrix] * len(values))

    def read_matrices(self, words: _Words) -> None:
        header = self._header
        if header.rows is None or header.columns is None:
            raise bad_graph("The DL header lacks the size of its matrix, as in N=5 or NR=5 NC=3.")
        for matrix in range(header.matrices):
            columns: Sequence[int] = range(header.columns)
            if "col" in header.embedded:
                self._columns.embedded = True
                columns = [self._columns.place(w, words.line) for w in words.take(header.columns)]
            for row in range(header.rows):
                self._read_row(words, matrix, row, columns)
        if not words.at_end():
            raise bad_line(words.line, "has more entries than the DL header declares. Check NM.")

    def _read_row(self, words: _Words, matrix: int, row: int, columns: Sequence[int]) -> None:
        header = self._header
        source = self._rows.place(words.take(1)[0], words.line) if "row" in header.embedded else row
        first = row if header.layout == "upper" else 0
        last = row + 1 if header.layout == "lower" else len(columns)
        gap = not header.diagonal and row < last
        entries = words.take(max(last - first - gap, 0))
        if gap:
            entries.insert(row - first, "0")
        places = nonzero_places(entries, words.line)
        values = [weight_of(entries[place]) for place in places]
        self._add(matrix, source, [columns[first + place] for place in places], values)

    def read_lists(self, lines: Lines) -> None:
        header, matrix, row = self._header, 0, 0
        for line, words in lines:
            if words in _MATRIX_ENDS:
                matrix, row = matrix + 1, 0
                continue
            if matrix >= header.matrices:
                raise bad_line(line, "starts more matrices than the DL header declares. Check NM.")
            if header.layout == "counted":
                if whole_number(words[0], line, "a count") != len(words) - 1:
                    raise bad_line(line, f"has another number of entries than it says. {CUT_OFF}")
                source = place_of(str(row := row + 1), line, self._rows.count or 0)
            else:
                source = self._rows.place(words[0], line)
            if header.layout in ("nodelist", "counted"):
                targets = [self._columns.place(word, line) for word in words[1:]]
                self._add(matrix, source, targets, [1] * len(targets))
            else:
                self._read_edge(matrix, source, line, words)

    def _read_edge(self, matrix: int, source: int, line: int, words: list[str]) -> None:
        if len(words) == 1 and self._rows.embedded:
            return  # a vertex without edges
        values = words[2:] or ["1"]
        most = self._header.matrices if self._header.layout == "edgearray" else 1
        if len(words) < 2 or len(values) > most or not all(map(_is_value, values)):
            raise bad_line(
                line,
                "should be two vertices and perhaps a value. Put labels with spaces in quotes.",
            )
        target = self._columns.place(words[1], line)
        for offset, word in enumerate(values):
            self._add(matrix + offset, source, [target], [0 if word == "." else value_of(word)])

    def parsed(self, matrices: Sequence[int], reading: Reading, numbered: bool = False) -> Parsed:
        header, found = self._header, self._entries.parsed("dl", ())
        self._effort.limits.check_vertices(
            max(header.rows or 0, header.columns or 0), len(self._entries)
        )
        values = np.frombuffer(self._values, np.float64)
        matrix_of = np.frombuffer(self._matrix_of, np.uint32)
        kept = np.isin(matrix_of, matrices) & (values != 0) & ~(values >= _MISSING)
        if numbered:
            values = np.where(np.isfinite(values), matrix_of + 1, values)
        rows, columns, values = found.sources[kept], found.targets[kept], values[kept]
        if self._rows is self._columns:
            rows, columns = self._rows.settled(np.array([rows, columns]))
        else:
            rows, columns = self._rows.settled(rows), self._columns.settled(columns)
        if header.layout in ("upper", "lower"):
            apart = rows != columns
            rows, columns = np.append(rows, columns[apart]), np.append(columns, rows[apart])
            values = np.append(values, values[apart])
        labels = self._labels()
        shape = len(labels[0]), len(labels[1])
        table = as_table(reading)
        unlabelled = not (self._rows.names and self._columns.names)
        if header.two_mode or (shape[0] != shape[1] and unlabelled and reading.two_mode is None):
            table = replace(table, two_mode=True)
        parsed = read_entries(rows, columns, values, shape, *labels, table)
        if header.sized_apart and unlabelled and not parsed.two_mode and reading.two_mode is None:
            parsed.warnings.append(
                "The matrix has as many rows (NR) as columns (NC), which were read as the same "
                "vertices. "
                f"If they are two kinds of vertex, set {setting('two_mode', True)}."
            )
        return parsed

    def _labels(self) -> tuple[Sequence[Hashable], Sequence[Hashable]]:
        rows, columns = self._rows, self._columns
        if rows.count == columns.count and not self._header.two_mode:
            spellings = {name.casefold(): name for name in rows.names}
            if len(spellings) == len(rows.names):
                columns.names = [spellings.get(name.casefold(), name) for name in columns.names]
            if not self._header.sized_apart:
                rows.names, columns.names = rows.names or columns.names, columns.names or rows.names
        return rows.labels(), columns.labels()


def _is_value(word: str) -> bool:
    return word == "." or is_number(word)
