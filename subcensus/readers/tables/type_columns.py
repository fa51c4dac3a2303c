"""The columns of an edge list that hold types: which they are, and their values in a text."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.graph.labels import Labels
from subcensus.graph.types import TypeColumn
from subcensus.readers.numbering import TEXT_KEY, Numbering
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import column, is_count
from subcensus.readers.tables.columns import Column
from subcensus.readers.tables.ends import NO_COLUMN, keys_at
from subcensus.readers.tables.fields import Fields
from subcensus.readers.tables.names import chosen_ends
from subcensus.readers.tables.numbers import numbers_at
from subcensus.readers.tables.sample import Sample
from subcensus.readers.types.checks import not_offered
from subcensus.readers.types.values import asks_for_unnamed
from subcensus.readers.wording import listed, shown


class TypePlaces(NamedTuple):
    edge: int = NO_COLUMN
    ends: tuple[int, ...] = ()  # of the source's type and the target's

    @property
    def used(self) -> list[int]:
        return [place for place in (self.edge, *self.ends) if place != NO_COLUMN]

    def give_to(self, parsed: Parsed, columns: list[TypeColumn]) -> None:
        """`columns` are those that are `used`."""
        if self.edge != NO_COLUMN:
            parsed.edge_types, *columns = columns
        parsed.end_types = tuple(columns)


def _wanted(reading: Reading) -> list[str]:
    return [name for name in (reading.edge_attribute, *_end_columns(reading)) if name]


def _end_columns(reading: Reading) -> list[str]:
    names = [name.strip() for name in (reading.vertex_types or "").split(",")]
    return names if len(names) == 2 else []


def _place(wanted: str, sample: Sample, names: Sequence[str]) -> int:
    part = int(wanted) - 1 + sample.index_columns if is_count(wanted) else wanted
    return (chosen_ends((part, part), names) or (NO_COLUMN,))[0]


def asked_places(sample: Sample, names: Sequence[str], reading: Reading) -> set[int]:
    """The columns that hold types, and so no ends of edges."""
    return {_place(wanted, sample, names) for wanted in _wanted(reading)} - {NO_COLUMN}


def numbers_a_column(reading: Reading) -> bool:
    return any(map(is_count, _wanted(reading)))


def heads_types(sample: Sample, reading: Reading) -> bool:
    """Whether the first row names a column of types, which makes it the header."""
    cells = sample.rows[0].cells
    places = (_place(name, sample, cells) for name in _wanted(reading) if not is_count(name))
    return any(at != NO_COLUMN and cells[at] not in column(sample.rows[1:], at) for at in places)


def find_types(
    sample: Sample, names: list[str], others: list[Column], ends: tuple[int, int], reading: Reading
) -> TypePlaces:
    offered = [one.name or sample.column_called(one.place, []) for one in others]

    def place(wanted: str, option: str) -> int:
        found = _place(wanted, sample, names)
        if found in ends:
            raise InputError(
                f"The option {option} asks for {shown(wanted)}, which holds one end of the edges. "
                "Give another column, or name the ends in the option columns.",
                field=option,
            )
        if any(one.place == found for one in others):
            return found
        if option == "vertex_types":
            raise InputError(
                f"The option vertex_types asks for the column {shown(wanted)}, but beside the ends "
                f"the table has {listed(offered) or 'none'}. Name the columns that hold the types "
                "of the source and of the target, or give a file of vertex and type.",
                field=option,
            )
        if len(others) == 1 and not others[0].name and asks_for_unnamed(wanted):
            return others[0].place
        raise not_offered(option, wanted, offered)

    wanted = reading.edge_attribute
    return TypePlaces(
        NO_COLUMN
        if wanted is None or in_braces(others, ends)
        else place(wanted, reading.edge_option),
        tuple(place(name, "vertex_types") for name in _end_columns(reading)),
    )


def in_braces(others: list[Column], ends: tuple[int, int]) -> bool:
    """Whether the rows end in attributes, as NetworkX writes them."""
    after = next((one.values for one in others if one.place == max(ends) + 1), None)
    return bool(after) and all(text.startswith("{") for text in after or ())


class TextTypes:
    """Gathers one column of a text. Its values are numbered as labels are, by compiled code."""

    def __init__(self, place: int, signs: bool = False) -> None:
        self._place = place
        self._signs = signs
        self._numbering = Numbering()
        self._pieces: list[Array] = [np.empty(0, np.uint32)]

    def add(self, fields: Fields) -> None:
        places = fields.starts[:-1] + self._place
        filled = places < fields.starts[1:]
        filled[filled] = fields.ends[places[filled]] > fields.begins[places[filled]]
        places = places[filled]
        keys = keys_at(fields, places)
        if self._signs:  # so that a million different numbers are three values
            values = numbers_at(fields, places)
            np.copyto(keys.values, np.sign(values), "unsafe", where=~np.isnan(values))
        numbers = np.zeros(len(filled), np.uint32)
        numbers[filled] = self._numbering.number(keys) + 1
        self._pieces.append(numbers)

    def column(self) -> TypeColumn:
        pairs = zip(self._numbering.keys().tolist(), Labels(*self._numbering.text()), strict=True)
        names = [str(text if key >= TEXT_KEY else key) for key, text in pairs]
        return TypeColumn(["", *names], np.concatenate(self._pieces))
