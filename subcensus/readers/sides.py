"""Two-mode graphs, in which every edge joins a vertex of one kind to one of the other."""

from collections.abc import Hashable, Sequence

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.readers.parsed import Parsed, Says, Typing, two_sides
from subcensus.readers.reading import Reading
from subcensus.readers.tables.vocabulary import are_different_things
from subcensus.readers.types.values import taken
from subcensus.readers.wording import counted, setting, shown


def apply_two_mode(parsed: Parsed, reading: Reading) -> None:
    if parsed.two_mode or reading.two_mode is False:
        return
    if not reading.two_mode:
        _warn_of_two_kinds(parsed)
    elif parsed.says is Says.UNDIRECTED and not (parsed.ends_in_columns or _is_matrix(parsed)):
        _find_two_sides(parsed)
    else:
        part_sides(parsed)


def _is_matrix(parsed: Parsed) -> bool:
    return parsed.says is Says.MATRIX or parsed.format == "mtx"


def part_sides(parsed: Parsed, always_named: bool = False) -> None:
    """Make the sources one kind of vertex and the targets another."""
    is_source, is_target = _ends(parsed)
    if _is_matrix(parsed):
        parsed.add_mirrors()  # a symmetric matrix stores one triangle
        is_source[:] = is_target[:] = True
    is_source |= ~is_target
    parsed.sides = is_target
    if always_named or (is_source & is_target).any():
        labels = [*parsed.labels]
        left, right = (
            [labels[v] for v in np.flatnonzero(side).tolist()] for side in (is_source, is_target)
        )
        parsed.sources = (np.cumsum(is_source) - 1)[parsed.sources]
        parsed.targets = (np.cumsum(is_target) - 1 + len(left))[parsed.targets]
        name_sides(parsed, left, right)
        parsed.keep_apart(len(left))
        if parsed.typing:
            vertices, column = parsed.typing
            rows = [np.flatnonzero(side[vertices]) for side in (is_source, is_target)]
            lefts, rights = np.cumsum(is_source) - 1, np.cumsum(is_target) - 1 + len(left)
            places = np.append(lefts[vertices[rows[0]]], rights[vertices[rows[1]]])
            parsed.typing = Typing(places, taken(column, np.append(*rows)))
    if parsed.says is not Says.DIRECTED:
        parsed.declare(False, "the edges join two kinds of vertex")
    parsed.two_mode = True


def name_sides(parsed: Parsed, left: Sequence[Hashable], right: Sequence[Hashable]) -> None:
    """Label the vertices by their side and their id, since the ids of the two sides overlap."""
    names = parsed.end_names
    parsed.labels = two_sides(names, (left, right))
    if len({*parsed.labels}) < len(parsed.labels):  # one name begins with the other
        names = ("row", "column")
        parsed.labels = two_sides(names, (left, right))
    if len(left):
        first, second = (shown(f"{name} {left[0]}") for name in names)
        parsed.notes.append(f"The graph is bipartite: {first} and {second} are different vertices.")


def _ends(parsed: Parsed) -> tuple[Array, Array]:
    """By vertex, whether it is a source and whether it is a target."""
    is_source, is_target = np.zeros((2, len(parsed.labels)), bool)
    is_source[parsed.sources] = is_target[parsed.targets] = True
    return is_source, is_target


def _warn_of_two_kinds(parsed: Parsed) -> None:
    if not parsed.ends_in_columns or not are_different_things(*parsed.end_names):
        return
    both = np.flatnonzero(np.logical_and(*_ends(parsed)))
    if len(both):
        first, second = map(shown, parsed.end_names)
        parsed.warnings.append(
            f"The columns {first} and {second} look like different things, but "
            f"{counted(len(both), 'label')} in both, such as {shown(parsed.labels[int(both[0])])}, "
            f"made one vertex each. To keep the two kinds apart, set {setting('two_mode', True)}; "
            f"if they are one kind, set {setting('two_mode', False)}."
        )


def _find_two_sides(parsed: Parsed) -> None:
    """The input lists its vertices and an edge's ends have no order, so no label can be split."""
    vertices = len(parsed.labels)
    # In the double cover, a vertex is joined to its own copy only by a cycle of odd length.
    roots = [*range(2 * vertices)]

    def root(vertex: int) -> int:
        while roots[vertex] != vertex:
            roots[vertex] = roots[roots[vertex]]
            vertex = roots[vertex]
        return vertex

    for source, target in zip(parsed.sources.tolist(), parsed.targets.tolist(), strict=True):
        roots[root(source)] = root(target + vertices)
        roots[root(target)] = root(source + vertices)
        if root(source) == root(source + vertices):
            raise InputError(
                f"The option two_mode is set, but the input says what its vertices are, and "
                f"{shown(parsed.labels[source])} lies on a cycle of odd length, so they are not of "
                "two kinds. Leave it out.",
                field="two_mode",
            )
    parsed.notes.append("The input says what its vertices are, and they form two sides already.")
    parsed.sides = _declared_sides(parsed)
    if parsed.sides is not None:
        return
    # The first vertex of each component is a row, and so are all that share its root.
    own, others = np.array([*map(root, range(2 * vertices))], np.int64).reshape(2, -1)
    _, firsts, components = np.unique(
        np.minimum(own, others), return_index=True, return_inverse=True
    )
    parsed.sides = own != own[firsts][components]
    if (count := len(np.unique(components[parsed.sources]))) > 1:
        parsed.warnings.append(
            f"The graph has {count:,} components, and does not say which side of each is which. "
            "The first vertex of each was made a row. To be sure, set the option vertex_types."
        )


def _declared_sides(parsed: Parsed) -> Array | None:
    """The sides by the vertices' attribute, if it has two values and each edge joins them."""
    if not parsed.typing or len(np.unique(parsed.typing.vertices)) < len(parsed.labels):
        return None
    names, numbers = parsed.typing.column.distinct()
    sides = np.zeros(len(parsed.labels), bool)
    sides[parsed.typing.vertices] = numbers > 0
    crossing = (sides[parsed.sources] != sides[parsed.targets]).all()
    return sides if len(names) == 2 and crossing else None
