"""How to read a table as an edge list, or why that would be a guess."""

import operator
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables import vocabulary
from subcensus.readers.tables.cells import column, counts_up, is_fraction, is_number
from subcensus.readers.tables.column_pairs import (
    COMPARED_COLUMNS,
    USUAL,
    Pair,
    Verdict,
    doubt_of,
    weigh_pairs,
)
from subcensus.readers.tables.columns import ARROWS, Column, columns_of
from subcensus.readers.tables.ends import ANY_WIDTH, NO_COLUMN, Columns
from subcensus.readers.tables.fields import Row
from subcensus.readers.tables.heading import Heading, find_heading
from subcensus.readers.tables.names import no_such_columns, plain
from subcensus.readers.tables.sample import Sample
from subcensus.readers.tables.type_columns import TypePlaces, asked_places, find_types
from subcensus.readers.tables.weight_column import WeightColumn, find_weights
from subcensus.readers.tables.widths import widths
from subcensus.readers.wording import bad_line, listed, setting, shown

_EDGE_TYPES = frozenset(["directed", "undirected", "mutual"])
_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"))
_NAMED_COLUMNS = 200
_FEW_ROWS = 50  # enough where there is no other column to choose
_MOST_ROWS_OF_A_PAIR = 3  # more rows on two labels would be mostly loops and repeats
_NAMED = 14.0  # the points of a list whose header names its ends


class Proposal(NamedTuple):
    """The best reading as an edge list, before it is known that the table is one."""

    heading: Heading
    data: list[Row]  # the sample's rows that are edges
    ends: tuple[int, int]
    points: float
    verdict: Verdict | None = None  # where the ends had to be guessed


@dataclass
class Layout:
    heading: Heading
    columns: Columns
    data: list[Row]
    weights: WeightColumn = field(default_factory=WeightColumn)
    arrows: bool = False
    guessed: bool = False  # whether other columns might have been the ends
    types: TypePlaces = field(default_factory=TypePlaces)

    def describe(self, parsed: Parsed) -> None:
        """Add to the edges that were read what the layout says of them."""
        names, (source, target) = self.heading.names, self.columns[:2]
        parsed.notes += self.heading.notes
        parsed.warnings += self.heading.warnings
        parsed.weight_name, parsed.attributes = self.weights.name, self.weights.others
        parsed.ends_in_columns = True
        own = [names[end] if end < len(names) else "" for end in (source, target)]
        if all(own) and own[0] != own[1] and not any(map(is_number, own)):
            parsed.end_names = own[0], own[1]
        # The top of a sorted list may have one source, so only the whole list shows a constant.
        if self.guessed and len(parsed.sources) > 2 * len(parsed.labels):
            for end, place in ((parsed.sources, source), (parsed.targets, target)):
                if end[0] == end[-1] and (end == end[0]).all():
                    parsed.warnings.append(
                        f"Column {place + 1} is constant, so it may be no end of the edges. Name "
                        "the two that hold them in the option columns."
                    )


def propose(sample: Sample, reading: Reading) -> Proposal:
    first = sample.index_columns
    proposal = _propose(sample, reading, (first, first + 1))
    # A header shows against the labels below it, so it is looked for again above those.
    if proposal.verdict and proposal.ends != (first, first + 1):
        again = _propose(sample, reading, proposal.ends)
        return again if again.heading.size > proposal.heading.size else proposal
    return proposal


def _propose(sample: Sample, reading: Reading, likely: tuple[int, int]) -> Proposal:
    if not sample.rows:
        return Proposal(Heading(0), [], likely, 0)
    heading = find_heading(sample, reading, likely)
    data = sample.rows[heading.size :]
    if not data:
        return Proposal(heading, data, heading.ends or likely, USUAL)
    if not reading.choice or isinstance(reading.choice[0], str):
        _make_room_for_row_names(sample, heading, data)
    if heading.ends and (reading.choice or _can_be_ends(heading, data)):
        points = USUAL if _has_labels_beside(heading, data) else _NAMED
        return Proposal(heading, data, heading.ends, points)
    # V1, V2, V3 say nothing of their columns.
    names = [*heading.names]
    if vocabulary.are_positions(names):
        names = [*takewhile(operator.not_, names)]
    judged = data if sample.width > 2 or len(names) > 2 else data[:_FEW_ROWS]
    columns = columns_of(names, judged, COMPARED_COLUMNS)
    typed = asked_places(sample, heading.names, reading) - {*range(sample.index_columns)}
    if len(columns) - len(typed) >= 2 + sample.index_columns:
        columns = [one for one in columns if one.place not in typed]
    verdict = weigh_pairs(columns, sample.complete and judged == data, sample.index_columns)
    best = verdict.best
    return Proposal(heading, data, best.ends, best.points - best.by_chance, verdict)


def _has_labels_beside(heading: Heading, data: list[Row]) -> bool:
    """Whether species1 and species2, say, may head a matrix: numbers beside words that differ."""
    names = heading.names
    if heading.ends != (1, 2) or len(names) < 3 or names[1][:-1] != names[2][:-1]:
        return False
    first, *others = columns_of(names, data[:_FEW_ROWS], COMPARED_COLUMNS)
    distinct = len(first.values) == len(first.cells) and not first.no_end
    numbered = any(map(str.isdigit, first.cells[0]))
    return distinct and not numbered and all(one.numeric for one in others)


def _can_be_ends(heading: Heading, data: list[Row]) -> bool:
    """V3 may follow V1 and V2, from and to may be dates, and 0 and 1 may be entries."""
    assert heading.ends
    if vocabulary.are_positions(heading.names):
        return False
    ends = [Column(end, None, column(data[:_FEW_ROWS], end)) for end in heading.ends]
    if len(data) > 2 and len(heading.names) > 2 and ends[0].values | ends[1].values == {"0", "1"}:
        return False
    return len(heading.names) < 4 or any(end.no_end != "holds times" for end in ends)


def plan(sample: Sample, proposal: Proposal, reading: Reading) -> Layout:
    heading, data, ends, _, verdict = proposal
    if not data:
        return Layout(heading, Columns(*ends, most=ANY_WIDTH if sample.rows else 2), data)
    width = max(len(row.cells) for row in data)
    if reading.choice and max(ends) >= width and not sample.in_memory:
        raise no_such_columns(reading.choice, heading.names or data[0].cells)
    columns = columns_of(heading.names, data if width > 2 else data[:1], _NAMED_COLUMNS)[
        sample.index_columns :
    ]
    others = [one for one in columns if one.place not in ends and (one.values or one.name)]
    types = find_types(sample, heading.names, others, ends, reading)
    least, most = 0, ANY_WIDTH
    if not (reading.choice or sample.in_memory):
        _check_row_numbers(heading, data)
        least, most = widths(sample, heading, data, ends, types.used)
    if verdict:
        _check_guess(sample, heading, data, verdict, width)
    tag = next((one.place for one in others if _gives_direction(one)), NO_COLUMN)
    others = [one for one in others if one.place != tag]
    weights = find_weights(sample, heading, others, ends, types.used, reading)
    used = [*types.used, weights.place if reading.weighs else NO_COLUMN]
    _note_columns(sample, heading, [one for one in others if one.place not in used], ends, reading)
    between = [one.values for one in others if one.place == ends[0] + 1 == ends[1] - 1]
    arrows = any(values and values <= ARROWS for values in between)
    guessed = bool(verdict and len(others) > len(types.used))
    return Layout(heading, Columns(*ends, tag, least, most), data, weights, arrows, guessed, types)


def _lacks_first_name(heading: Heading, data: list[Row]) -> bool:
    return len(heading.names) > 1 and all(len(row.cells) == len(heading.names) + 1 for row in data)


def _make_room_for_row_names(sample: Sample, heading: Heading, data: list[Row]) -> None:
    """R writes a name before each row, and nothing above those names."""
    distinct = len(set(column(data, 0))) == len(data)
    if sample.starts_quoted and distinct and _lacks_first_name(heading, data):
        heading.names = ["", *heading.names]
        heading.ends = heading.ends and (heading.ends[0] + 1, heading.ends[1] + 1)


def _check_row_numbers(heading: Heading, data: list[Row]) -> None:
    numbered = len(data) > 1 and _lacks_first_name(heading, data) and counts_up(column(data, 0))
    if numbered and not any(map(is_fraction, column(data, 2))):
        raise bad_line(
            data[0].line,
            "has one field more than the header, and the first may number the rows. If it does, "
            f"set {setting('columns', '2,3')}; if not, set {setting('columns', '1,2')}.",
        )


def _check_guess(
    sample: Sample, heading: Heading, data: list[Row], verdict: Verdict, width: int
) -> None:
    """Stop, or warn, where the best two columns still do not look like the ends of edges."""
    best = verdict.best
    firsts = column(data, 0)
    for opening, closing in _BRACKETS:
        if firsts and all(text.count(opening) > text.count(closing) for text in firsts):
            raise bad_line(
                data[0].line,
                f"starts with {shown(firsts[0])}, whose bracket closes in another field. Remove "
                "the brackets around the edges, or quote labels that hold spaces or commas.",
            )
    called = {at: sample.column_called(at, heading.names) for at in range(COMPARED_COLUMNS + 1)}
    confirm = setting("columns", ",".join(called[end] for end in best.ends))
    names = [*map(plain, heading.names[sample.index_columns :][:2])]
    if names in (["id", "label"], ["id", "name"]) and best.points < 2 * USUAL:
        raise bad_line(
            data[0].line,
            "starts a table of vertices, to judge by its header. Give the table of edges. If "
            "this is it, name its two ends in the option columns.",
        )
    if _are_marks(best, width):
        heading.warnings.append(_doubt_of_marks(best, confirm))
        return
    unfit = [one for one in (best.source, best.target) if one.values and one.no_end]
    unfit = [one for one in unfit if any(one is flawed for flawed, _ in best.flaws)]
    if len(unfit) == 1 or (unfit and width > 2):
        problem = f"column {called[unfit[0].place]} {unfit[0].no_end}"
        if width > 2 and unfit[0].no_end == "holds fractions" and len(unfit) == 1:
            raise bad_line(
                data[0].line,
                f"starts a table without two columns that look like the ends of edges: {problem}. "
                f"If those are labels, set {confirm}.",
            )
        heading.warnings.append(
            f"The table may hold no edges, since {problem}. If those are labels, set {confirm}."
        )
    elif verdict.rival:
        heading.warnings.append(doubt_of(verdict, called))


def _are_marks(pair: Pair, width: int) -> bool:
    """Whether the same two values fill both columns, as they do the cells of a matrix."""
    values = {*pair.source.cells, *pair.target.cells}
    if len(values) != 2 or len(pair.source.cells) <= _MOST_ROWS_OF_A_PAIR:
        return False
    return values == {"0", "1"} or (width > 2 and not any(map(is_number, values)))


def _doubt_of_marks(pair: Pair, confirm: str) -> str:
    values = sorted({*pair.source.cells, *pair.target.cells})
    remedy = "" if values == ["0", "1"] else "write its entries as 0 and 1, and "
    return (
        f"The columns that were read as the ends of edges hold only {listed(values)}. If the "
        f"table is a matrix, {remedy}set {setting('format', 'matrix')}; if not, set {confirm}."
    )


def _gives_direction(one: Column) -> bool:
    """Gephi's column that calls each edge Directed or Undirected."""
    named = plain(one.name or "") == "type"
    return named and bool(one.values) and {*map(str.casefold, one.values)} <= _EDGE_TYPES


def _note_columns(
    sample: Sample, heading: Heading, ignored: list[Column], ends: tuple[int, int], reading: Reading
) -> None:
    def name(place: int) -> str | int:
        named = place < len(heading.names) and heading.names[place]
        return named or place + 1 - sample.index_columns

    if filled := [one.place for one in ignored if one.values]:
        which = "Other" if reading.needs_weights else "Weights, times and other"
        heading.notes.append(
            f"The edges are in columns {shown(name(ends[0]))} and {shown(name(ends[1]))}. "
            f"{which} columns were ignored: "
            f"{listed(map(name, filled))}."
        )
    for one in ignored:
        if vocabulary.names_a_graph(one.name or "") and len(one.values) > 1 and not reading.choice:
            both = ",".join(sample.column_called(end, heading.names) for end in ends)
            heading.warnings.append(
                f"The column {shown(one.name)} names several graphs, which were merged: "
                f"{listed(sorted(one.values))}. Keep the rows of one, or to merge them set "
                f"{setting('columns', both)}."
            )
