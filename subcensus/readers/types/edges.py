"""The edges' types and signs, whatever the format."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.graph.types import TypeColumn
from subcensus.readers.parsed import Parsed, Says
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import weight_of
from subcensus.readers.types.checks import doubts_of, not_offered, types_note
from subcensus.readers.types.matching import UNKNOWN, Matcher
from subcensus.readers.types.values import UNNAMED, column_of, rows_named, taken
from subcensus.readers.weights import UNNAMED_WEIGHTS
from subcensus.readers.wording import WEIGHTS_IGNORED, counted, listed, shown

_SIGNS = {
    **dict.fromkeys(["+", "positive", "pos"], "+"),
    **dict.fromkeys(["-", "−", "–", "negative", "neg"], "-"),
}
_ZERO = "0"
_MATRICES = ("matrix", "scipy", "mtx", "dl", "metis", "graph6")


def take_attribute(parsed: Parsed, reading: Reading) -> None:
    """See that the edges have the values that were asked for. Those may be their weights."""
    wanted = reading.edge_attribute
    if wanted is None or not len(parsed.sources):
        return
    # Beside attributes that have names, a nameless number is only called what a weight is.
    unnamed = UNNAMED_WEIGHTS if parsed.attributes else (*UNNAMED_WEIGHTS, *UNNAMED)
    is_weight = wanted.casefold() in (
        [parsed.weight_name.casefold()] if parsed.weight_name else unnamed
    )
    if parsed.edge_types is None:
        if parsed.weights is None or not is_weight:
            weight = [parsed.weight_name or "weight"] * (parsed.weights is not None)
            offered = [*dict.fromkeys([*parsed.attributes, *weight])]
            raise not_offered(reading.edge_option, wanted, offered)
        parsed.edge_types = column_of(parsed.weights, reading.signs is not None)
    if is_weight and not reading.weighs:
        parsed.weights = None  # 0 is a type like any other
    parsed.notes = [note for note in parsed.notes if note != WEIGHTS_IGNORED]


def aligned(given: Any, source: Any, option: str) -> Any:
    """A series beside a data frame goes by their index, as it does in pandas."""
    if not (hasattr(given, "reindex") and hasattr(source, "reindex")):
        return given
    own, rows = given.index, source.index
    if own.equals(rows):
        return given.to_numpy()
    if own.nlevels > 1:  # it is by pairs of labels
        return given
    if not (own.is_unique and rows.isin(own).all()):
        raise InputError(
            f"The option {option} is a series whose index does not match the data frame's. Give "
            "it that index, or pass its .to_numpy() to take the values in order.",
            field=option,
        )
    return given.reindex(rows).to_numpy()


def take_values(parsed: Parsed, given: Any, option: str, directed: bool | None) -> None:
    """`given` has a value for each edge of the input in turn, or maps pairs of labels to them."""
    is_series = getattr(getattr(given, "index", None), "nlevels", 1) > 1
    if isinstance(given, Mapping) or is_series:
        parsed.edge_types = column_of(_by_pair(parsed, [*given.items()], option, directed))
        return
    if (
        not isinstance(given, Iterable)
        or isinstance(given, Set | bytes)
        or getattr(given, "ndim", 1) > 1
    ):
        raise InputError(
            f"The option {option} is {shown(given)}. Give the name of a column or an attribute, a "
            "value for each edge, or a mapping from pairs of labels to values.",
            field=option,
        )
    if parsed.says is Says.MATRIX or parsed.format in _MATRICES:
        raise InputError(
            f"The option {option} lists values, but a matrix has no order of edges. Set it to "
            "weight to use the entries, or give a mapping from pairs of labels to values.",
            field=option,
        )
    column = column_of(
        np.asarray(given) if hasattr(given, "__array__") else given, option == "signs"
    )
    if len(column.numbers) != len(parsed.sources):
        raise InputError(
            f"The option {option} has {counted(len(column.numbers), 'value')} for "
            f"{counted(len(parsed.sources), 'edge')}. Give one for each, loops and repeats too.",
            field=option,
        )
    parsed.edge_types = column


def _by_pair(
    parsed: Parsed, items: list[tuple[Any, Any]], option: str, directed: bool | None
) -> list[Any]:
    """A multigraph's keys have a third part. Each repeat of a pair then takes its next value."""
    for key, _ in items:
        if not isinstance(key, tuple) or len(key) not in (2, 3):
            raise InputError(
                f"The option {option} has the key {shown(key)}. Give pairs of labels for keys.",
                field=option,
            )
    ends = Matcher(parsed.labels).places([end for key, _ in items for end in key[:2]])
    values: dict[tuple[int, ...], list[Any]] = defaultdict(list)
    for named, (_, value) in zip(ends.reshape(-1, 2).tolist(), items, strict=True):
        values[tuple(named)].append(value)
    ordered = parsed.says is Says.DIRECTED if directed is None else directed
    ordered = ordered and (parsed.two_way is None or not parsed.two_way.all())
    uses: Counter[tuple[int, ...]] = Counter()
    found = []
    for pair in zip(parsed.sources.tolist(), parsed.targets.tolist(), strict=True):
        key = pair if ordered or pair in values else pair[::-1]
        own = values.get(key, [None])
        found.append(own[uses[key] % len(own)])
        uses[key] += 1
    unused = sum(
        len(own) if UNKNOWN in key else max(len(own) - uses[key], 0) for key, own in values.items()
    )
    if unused:
        parsed.warnings.append(
            f"The option {option} has {counted(unused, 'value')} for edges that the graph lacks, "
            "which were ignored. Check that it belongs to this graph."
        )
    return found


def settle_edge_types(parsed: Parsed, option: str, reading: Reading) -> None:
    """Check the types of the edges that were kept."""
    if parsed.edge_types is None:
        return
    is_link = parsed.sources != parsed.targets  # a loop is dropped whatever its type
    name = reading.edge_attribute
    origin = "the values given" if name is None else shown(name)
    if option == "signs":
        parsed.edge_types = _signs(
            parsed, parsed.edge_types, is_link, None if reading.weighs else name
        )
        origin = f"the signs of {origin}"
    column = parsed.edge_types
    if (untyped := rows_named(column, "") & is_link).any():
        lack = "sign" if option == "signs" else "type"
        remedy = (
            "Give each a number, + or -" if option == "signs" else "Give each one, such as other"
        )
        raise InputError(
            f"{_edges(parsed, untyped)} no {lack}. {remedy}, or remove those edges.", field=option
        )
    used = taken(column, is_link).distinct()
    if used.names:
        parsed.warnings += doubts_of(used, "edge_types")
        parsed.notes.append(types_note("edges", used.names, origin))


def _signs(parsed: Parsed, column: TypeColumn, is_link: Array, name: str | None) -> TypeColumn:
    """`name` is what the option `weight` could be set to, to drop the zeros."""
    signs = TypeColumn([*map(_sign, column.names)], column.numbers)
    unsigned = column.numbers[rows_named(signs, "") & is_link]
    if words := [*filter(None, (column.names[n] for n in np.unique(unsigned).tolist()))]:
        raise InputError(
            f"The option signs needs numbers, + or -, but finds {listed(words)}. Mend those, or "
            "if they are kinds of edge, use the option edge_types in its place.",
            field="signs",
        )
    if (zero := rows_named(signs, _ZERO) & is_link).any():
        drop = "remove those edges" if name is None else f"set the option weight to {name}"
        raise InputError(
            f"{_edges(parsed, zero)} the value 0, which has no sign. If 0 means no edge, {drop}; "
            "if it is a third kind, use the option edge_types in place of signs.",
            field="signs",
        )
    return signs


def _sign(text: str) -> str:
    if sign := _SIGNS.get(text.casefold()):
        return sign
    value = weight_of(text)
    return "+" if value > 0 else "-" if value < 0 else _ZERO if value == 0 else ""


def _edges(parsed: Parsed, which: Array) -> str:
    """The start of a sentence about these edges, up to its verb."""
    first, count = int(which.argmax()), int(which.sum())
    source, target = (shown(parsed.labels[int(e[first])]) for e in (parsed.sources, parsed.targets))
    if count == 1:
        return f"The edge from {source} to {target} has"
    return f"{count:,} edges, such as that from {source} to {target}, have"
