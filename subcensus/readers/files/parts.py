"""Which of a file's several graphs is read. They are never merged unless the user asks.

Separate graphs need the option `part`. Relations share their vertices, so of those the first is
read with a warning, and `part` may also be "all".
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from subcensus.errors import InputError, SeveralGraphsError
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import bad_graph, counted, shown

ALL = "all"
RELATION = "relation"  # what `edge_types` calls the relation that an edge is in
_MOST_LISTED = 12
_NO_GRAPH = "The file holds no graph."


class Part(NamedTuple):
    read: Callable[[], Parsed]
    name: str = ""
    line: int | None = None  # where it starts


def one_graph(graphs: Iterable[Part], reading: Reading) -> Parsed:
    """The only graph, or the one that `part` asks for. No more are taken than that needs."""
    if reading.each and reading.part is None:
        return _every_graph(graphs, reading.each)
    number, wanted = _number(reading), _word(reading)
    names: list[str] = []
    chosen, chosen_place, place = None, 0, 0
    for place, graph in enumerate(graphs, 1):
        names += [graph.name] * (place <= _MOST_LISTED + 1)
        if wanted in (None, ALL) and place > 1:
            raise _several(names, graph.line)
        named = chosen is None and wanted in (None, ALL, graph.name.casefold())
        if place == number or named:
            chosen, chosen_place = graph, place
            # A number counts as a name, such as a year, only if there are not that many graphs.
            if place == number or (number is None and wanted not in (None, ALL)):
                break
    if not place:
        raise bad_graph(_NO_GRAPH)
    if chosen is None:
        raise _no_such_part(reading, counted(place, "graph"), _menu(names))
    parsed = chosen.read()
    if wanted not in (None, ALL):
        parsed.notes.append(f"Read graph {_entry(chosen_place, chosen.name)} of the file.")
    return parsed


def _every_graph(graphs: Iterable[Part], take: Callable[[Parsed, str], None]) -> Parsed:
    """Gives the last, to which the reader then adds what it has to say of the whole file."""
    parsed = None
    for graph in graphs:
        take(parsed := graph.read(), graph.name)
    if parsed is None:
        raise bad_graph(_NO_GRAPH)
    return parsed


class Relations(NamedTuple):
    """The relations to read, as places from 0, and what to tell the user of that."""

    places: Sequence[int]
    notes: list[str]
    warnings: list[str]

    def report_to(self, parsed: Parsed) -> None:
        parsed.notes += self.notes
        parsed.warnings += self.warnings


def chosen_relations(
    names: Sequence[str], reading: Reading, numbers: Sequence[int] | None = None
) -> Relations:
    """`numbers` are those that the file gives its relations, if they do not just count from 1."""
    numbers = numbers or range(1, len(names) + 1)
    wanted, menu = _word(reading), _menu(names, numbers)
    there = counted(len(names), "relation")
    if len(names) == 1 and wanted in (None, ALL):
        return Relations([0], [], [])
    if wanted is None:
        doubt = (
            f"The file holds {there} ({menu}), and only the first was read. Set the option part "
            f"to the number or name of one, or to {ALL} to merge them."
        )
        return Relations([0], [], [doubt])
    if wanted == ALL:
        return Relations(range(len(names)), [f"The file's {there} were merged."], [])
    words = [name.casefold() for name in names]
    if (number := _number(reading)) is not None and number in numbers:
        place = numbers.index(number)
    elif wanted in words:
        place = words.index(wanted)
    else:
        raise _no_such_part(reading, there, menu)
    note = f"Read relation {_entry(numbers[place], names[place])} of the file."
    return Relations([place], [note], [])


def check_only_part(reading: Reading) -> None:
    """Refuse `part` for a format that holds one graph, unless it asks for that one."""
    if _word(reading) not in (None, ALL, "1"):
        raise _no_such_part(reading, "1 graph", "")


def _word(reading: Reading) -> str | None:
    return None if reading.part is None else reading.part.strip().casefold()


def _number(reading: Reading) -> int | None:
    word = _word(reading) or ""
    return int(word) if word.isascii() and word.isdigit() and len(word) < 19 else None


def _entry(number: int, name: str) -> str:
    return f"{number} {shown(name)}" if name else str(number)


def _menu(names: Sequence[str], numbers: Iterable[int] = range(1, _MOST_LISTED + 1)) -> str:
    entries = map(_entry, numbers, names[:_MOST_LISTED])
    return ", ".join(entries) + ", …" * (len(names) > _MOST_LISTED)


def _several(names: list[str], line: int | None) -> InputError:
    where = f"Line {line} starts" if line else "The file holds"
    which = f" ({_menu(names)})" if any(names) else ""
    return SeveralGraphsError(
        f"{where} a second graph{which}, and graphs are not merged. Set the option part to the "
        f"number{' or name' * any(names)} of the one to read, as in 1, or save each by itself. "
        + SeveralGraphsError.REMEDY,
        field="part",
        line=line,
    )


def _no_such_part(reading: Reading, there: str, menu: str) -> InputError:
    remedy = f"Choose among: {menu}." if menu else "Leave it out."
    return InputError(
        f"The option part asks for {shown(reading.part)}, but the file holds {there}. {remedy}",
        field="part",
    )
