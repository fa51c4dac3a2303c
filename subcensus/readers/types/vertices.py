"""The vertices' types: from an attribute, two columns, a table, or the two sides of the graph."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from numbers import Integral

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.graph.graph import Graph, with_types
from subcensus.graph.types import TypeColumn
from subcensus.readers.lookalikes import folded
from subcensus.readers.parsed import Parsed, Typing
from subcensus.readers.reading import Reading
from subcensus.readers.types.checks import doubts_of, not_offered, types_note
from subcensus.readers.types.matching import UNKNOWN, Matcher
from subcensus.readers.types.table import TypeTable
from subcensus.readers.types.values import joined, rows_named, taken
from subcensus.readers.wording import NO_TYPES_YET, counted, listed, setting, shown

_OPTION = "vertex_types"
UNUSED_TYPES = "The table of types names"  # the start of that warning


def vertex_types_of(parsed: Parsed, reading: Reading, table: TypeTable | None) -> TypeColumn | None:
    """A type for each label, if any was asked for. The vertices must not change after this."""
    wanted = reading.vertex_types
    if not len(parsed.labels) or not (table or wanted or reading.two_mode):
        return None
    parsed.notes = [note for note in parsed.notes if note != NO_TYPES_YET]
    if table:
        typing, origin = _from_table(parsed, table, bool(reading.ignore_case)), "the table"
    elif wanted is None:
        return _from_sides(parsed)
    elif parsed.end_types:
        ends = np.append(parsed.sources, parsed.targets)
        typing, origin = Typing(ends, joined(*parsed.end_types)), shown(wanted)
    elif parsed.typing:
        typing, origin = parsed.typing, shown(wanted)
    elif parsed.ends_in_columns and not parsed.vertex_attributes:
        raise InputError(
            f"The option vertex_types asks for {shown(wanted)}, but an edge list gives its "
            "vertices no attributes. Give a file with a vertex and its type on each line, or name "
            "the two columns that hold the types of the ends, as in source_type,target_type.",
            field=_OPTION,
        )
    else:
        raise not_offered(_OPTION, wanted, parsed.vertex_attributes)
    column = _one_each(typing, parsed.labels)
    if reading.two_mode:
        _check_sides(parsed, column)
    parsed.warnings += doubts_of(column, _OPTION)
    parsed.notes.append(types_note("vertices", column.names, origin))
    return column


def retyped(graph: Graph, table: TypeTable, reading: Reading) -> Graph:
    """A graph that has been read, with these types for its vertices. Its edges keep theirs."""
    none = np.empty(0, np.uint32)
    parsed = Parsed(graph.report.format, none, none, graph.labels)
    typed = with_types(graph, none, none, vertex_types_of(parsed, reading, table))
    types = typed.types
    if graph.types and types:
        names = graph.types.names._replace(vertex=types.names.vertex)
        types = graph.types._replace(names=names, vertices=types.vertices)
    outdated = NO_TYPES_YET, "The vertices have "
    notes = (note for note in graph.report.notes if not note.startswith(outdated))
    warnings = (*graph.report.warnings, *parsed.warnings)
    report = replace(graph.report, notes=(*notes, *parsed.notes), warnings=warnings)
    return replace(graph, types=types, report=report)


def _from_sides(parsed: Parsed) -> TypeColumn:
    assert parsed.sides is not None
    within = parsed.sides[parsed.sources] == parsed.sides[parsed.targets]
    if within.any():
        ends = (
            parsed.labels[int(end[within.argmax()])] for end in (parsed.sources, parsed.targets)
        )
        raise InputError(
            f"The option two_mode is set, but an edge joins {' and '.join(map(shown, ends))}, "
            "which are of one kind. Remove that edge, or leave the option out.",
            field="two_mode",
        )
    parsed.notes.append(types_note("vertices", parsed.end_names, "the two modes"))
    return TypeColumn(parsed.end_names, parsed.sides.astype(np.uint32))


def _check_sides(parsed: Parsed, column: TypeColumn) -> None:
    """Only their types keep the two modes apart in a random graph."""
    assert parsed.sides is not None
    shared = np.intersect1d(column.numbers[parsed.sides], column.numbers[~parsed.sides])
    if len(shared):
        raise InputError(
            "The option two_mode is set, but vertex_types gives both kinds of vertex the type "
            f"{shown(column.names[shared[0]])}. Give each kind its own types, or drop one option.",
            field=_OPTION,
        )


def _from_table(parsed: Parsed, table: TypeTable, ignore_case: bool) -> Typing:
    keys, column = table(matcher := Matcher(parsed.labels))
    if keys is None:
        return in_order(parsed, column)
    places = matcher.places(keys, ignore_case)
    known = places != UNKNOWN
    unknown = [*{str(keys[row]): keys[row] for row in np.flatnonzero(~known).tolist()}.values()]
    typing = Typing(places[known], taken(column, known))
    if unknown:
        _one_each(typing, parsed.labels, unknown)  # a vertex may lack its type for a misspelling
        parsed.warnings.append(
            f"{UNUSED_TYPES} {counted(len(unknown), 'vertex', 'vertices')} that the "
            f"graph lacks ({listed(unknown)}), which were ignored. If they have no edges, that is "
            "right; if not, spell them as the graph does."
        )
    return typing


def in_order(parsed: Parsed, column: TypeColumn) -> Typing:
    """Types without labels go by the order in which the input lists or numbers its vertices."""
    count, labels = len(column.numbers), [*parsed.labels]
    ids = np.array(labels) if all(isinstance(label, Integral) for label in labels) else None
    if not parsed.ends_in_columns and count == len(labels):
        if ids is None or (np.diff(ids) > 0).all():
            return Typing(np.arange(count), column)
    elif parsed.ends_in_columns and ids is not None and len(ids):
        first = int(ids.min() > 0)
        if ids.min() >= 0 and (ids.max() == count if first else ids.max() < count):
            return Typing(np.arange(len(ids)), taken(column, ids - first))
    raise InputError(
        f"The option vertex_types has {counted(count, 'type')} without labels, and they do not "
        f"line up with the graph's {counted(len(labels), 'vertex', 'vertices')}. Give each "
        "type beside its vertex's label.",
        field=_OPTION,
    )


def _one_each(
    typing: Typing, labels: Sequence[Hashable], unknown: Sequence[Hashable] = ()
) -> TypeColumn:
    filled = ~rows_named(typing.column, "")
    vertices, (names, numbers) = typing.vertices[filled], taken(typing.column, filled).distinct()
    types = np.full(len(labels), len(names), np.uint32)
    types[vertices] = numbers
    if (differs := types[vertices] != numbers).any():
        row = differs.argmax()
        vertex = int(vertices[row])
        raise InputError(
            f"The vertex {shown(labels[vertex])} is given two types, {shown(names[numbers[row]])} "
            f"and {shown(names[types[vertex]])}. Keep one, or make a type for both.",
            field=_OPTION,
        )
    if (untyped := types == len(names)).any():
        raise _untyped(np.flatnonzero(untyped), labels, unknown)
    return TypeColumn(names, types)


def _untyped(
    vertices: Array, labels: Sequence[Hashable], unknown: Sequence[Hashable]
) -> InputError:
    own = [labels[vertex] for vertex in vertices.tolist()]
    remedy = "Give each a type, such as other."
    if not {folded(str(label)) for label in own}.isdisjoint(folded(str(key)) for key in unknown):
        remedy = f"The table spells some in another case, so set {setting('ignore_case', True)}."
    elif unknown:
        remedy += f" The table names others, which the graph lacks: {listed(unknown)}."
    return InputError(
        f"{len(own):,} of the {counted(len(labels), 'vertex', 'vertices')} "
        f"{'has' if len(own) == 1 else 'have'} no type: {listed(own)}. {remedy}",
        field=_OPTION,
    )
