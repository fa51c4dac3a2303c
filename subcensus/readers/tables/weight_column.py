"""Which column of an edge list holds the weights."""

import re
from dataclasses import dataclass, field

from subcensus.errors import InputError
from subcensus.readers.reading import Reading
from subcensus.readers.tables import vocabulary
from subcensus.readers.tables.cells import FALSE_WORDS, TRUE_WORDS, is_count, is_measure, is_number
from subcensus.readers.tables.columns import Column
from subcensus.readers.tables.ends import NO_COLUMN
from subcensus.readers.tables.heading import Heading
from subcensus.readers.tables.names import chosen_ends
from subcensus.readers.tables.sample import COMMA, Sample
from subcensus.readers.tables.type_columns import in_braces
from subcensus.readers.weights import no_weights
from subcensus.readers.wording import shown

_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")
_SAFE_NAME = re.compile(r"[^\W\d]\w*")


@dataclass
class WeightColumn:
    place: int = NO_COLUMN
    name: str = ""  # what the option `weight` would call it
    irregular: bool = False  # whether the sample has negative or missing ones
    in_words: bool = False  # whether they are TRUE and FALSE
    in_braces: bool = False  # whether rows end in attributes, as NetworkX writes them
    others: list[str] = field(default_factory=list)  # what else the option could name


def find_weights(
    sample: Sample,
    heading: Heading,
    others: list[Column],
    ends: tuple[int, int],
    typed: list[int],
    reading: Reading,
) -> WeightColumn:
    """The column that was asked for. Unasked, one is given only if its zeros deserve a warning."""
    if in_braces(others, ends):
        return WeightColumn(in_braces=True)
    called = {one.place: _called(sample, one) for one in others}
    found = _asked(sample, heading, others, ends, reading)
    # A column of types is taken for the weights only where they are needed and no other fits.
    found = found or _usual([one for one in others if one.place not in typed], ends, reading.weighs)
    if reading.weighs:
        found = found or _usual(others, ends, needed=True)
    if found is None:
        return WeightColumn(others=[*called.values()])
    split = heading.names and others[-1].name is None and found.name is not None
    if split and sample.dialect.separator == COMMA:
        if reading.weighs:
            raise InputError(
                "The rows have more fields than the header, so the weights may have decimal "
                "commas. Write them with points, or part the fields by semicolons.",
                field="graph",
            )
        return WeightColumn()
    with_comma = [text for text in found.cells if "," in text]
    if reading.weighs and with_comma and all(map(_THOUSANDS.fullmatch, with_comma)):
        heading.warnings.append(
            f"Weights such as {shown(with_comma[0])} were read with a decimal comma. If it parts "
            "thousands, save the numbers without it."
        )
    irregular = any(not text or text.startswith("-") for text in found.cells)
    return WeightColumn(found.place, _called(sample, found), irregular, _in_words(found))


def _in_words(one: Column) -> bool:
    return bool(one.values) and {*map(str.casefold, one.values)} <= TRUE_WORDS | FALSE_WORDS


def _marks_edges(one: Column) -> bool:
    """Whether the column says yes or no to each row, as the labels for predicting links do."""
    name = one.name or ""
    named = vocabulary.names_a_presence(name) or vocabulary.weight_rank(name) is not None
    return named and (one.values == {"0", "1"} or _in_words(one))


def _called(sample: Sample, one: Column) -> str:
    named = one.name and _SAFE_NAME.fullmatch(one.name)
    return one.name or "" if named else sample.column_called(one.place, [])


def _asked(
    sample: Sample, heading: Heading, others: list[Column], ends: tuple[int, int], reading: Reading
) -> Column | None:
    wanted = reading.weight
    if wanted is None or (wanted.casefold() == "weight" and not heading.names):
        return None
    part = int(wanted) - 1 + sample.index_columns if is_count(wanted) else wanted
    place, _ = chosen_ends((part, part), heading.names) or (NO_COLUMN, NO_COLUMN)
    if place in ends:
        raise InputError(
            f"The option weight asks for {shown(wanted)}, which holds one end of the edges. "
            "Give another column, or name the ends in the option columns.",
            field="weight",
        )
    found = next((one for one in others if one.place == place), None)
    if found is None:
        raise no_weights(reading, [one.name or _called(sample, one) for one in others])
    return found


def _usual(others: list[Column], ends: tuple[int, int], needed: bool) -> Column | None:
    numeric = [one for one in others if one.name != "" and any(map(is_number, one.values))]
    ranks = {one.place: vocabulary.weight_rank(one.name or "") for one in numeric}
    if (
        best := min((rank for rank in ranks.values() if rank is not None), default=None)
    ) is not None:
        named = [one for one in numeric if ranks[one.place] == best]
        return named[0] if len(named) == 1 else None
    if marks := next(filter(_marks_edges, others), None):
        return marks
    later = [one for one in numeric if one.place > min(ends) and all(map(is_measure, one.values))]
    later = [one for one in later if not vocabulary.names_a_time(one.name or "")]
    if not later or (len(later) > 1 and not is_count(later[0].name or "0")):
        return None
    return later[0] if needed or (len(later) <= 2 and _may_be_weights(later[0])) else None


def _may_be_weights(one: Column) -> bool:
    """Times and counters start at 0 and rise, and 0 is a type or an id like any other."""
    name = one.name or ""
    kinds = (vocabulary.names_an_attribute, vocabulary.names_a_graph, vocabulary.names_an_end)
    rises = one.rises and len(one.values) > 3
    return not (rises or vocabulary.names_a_flag(name) or any(names(name) for names in kinds))
