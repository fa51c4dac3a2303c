"""What is said of a column of types, whether they are those of vertices or of edges."""

from collections.abc import Sequence

from subcensus.errors import InputError
from subcensus.graph.types import MOST_EDGE_TYPES, TypeColumn
from subcensus.readers.tables.cells import MISSING_LABELS, is_fraction, is_number
from subcensus.readers.wording import counted, listed, shown

# More distinct numbers than this are measurements. HPRD's proteins have some 300 numbered types.
_MOST_NUMBERS = 1000
# More types than this are doubted if they are fractions, or if most are used only once.
_FEW_TYPES = 20
_REMEDIES = {
    "edge_types": "To type the edges by sign, give that column in the option signs; to keep the "
    "strong edges, set the option min_weight; or else sort the values into a few kinds.",
    "vertex_types": "Choose a column or attribute that sorts the vertices into a few kinds.",
}


def doubts_of(column: TypeColumn, option: str) -> list[str]:
    """The warnings for a `distinct` column. Values that cannot be meant as types are refused."""
    names, remedy = column.names, _REMEDIES[option]
    numeric = all(map(is_number, names[:MOST_EDGE_TYPES]))
    found = (
        f"The option {option} gives {len(names):,} different "
        f"{'numbers' if numeric else 'values'} ({listed(names)})"
    )
    if len(names) > (_MOST_NUMBERS if numeric else MOST_EDGE_TYPES):
        raise InputError(f"{found}, which are too many to be types. {remedy}", field=option)
    doubts = []
    measured = numeric and any(map(is_fraction, names))
    if len(names) > _FEW_TYPES and (measured or 2 * len(names) > len(column.numbers)):
        doubts.append(f"{found}, and each was made a type. {remedy}")
    # A dash or a question mark is a usual name for a type of edge.
    if missing := [name for name in names if name in MISSING_LABELS and len(name) > 1]:
        doubts.append(
            f"The option {option} gives {listed(missing)}, which looks like a missing value but "
            "was read as a type. Fill in the missing types, or rename this one."
        )
    return doubts


def types_note(owners: str, names: Sequence[str], origin: str) -> str:
    return f"The {owners} have {counted(len(names), 'type')}, from {origin}: {listed(names)}."


def not_offered(option: str, wanted: str, offered: Sequence[str]) -> InputError:
    """The error for a column or an attribute that the input lacks."""
    owners = "vertices" if option == "vertex_types" else "edges"
    problem = f"the {owners} have no attributes. Leave it out"
    if offered:
        problem = f"the {owners} have only {listed(offered)}. Give one of those"
    table = ", or give a file with a vertex and its type on each line" * (owners == "vertices")
    return InputError(
        f"The option {option} asks for {shown(wanted)}, but {problem}{table}.", field=option
    )
