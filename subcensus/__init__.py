"""Count every connected k-vertex shape in a graph, on a deadline, with honest error bars."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from subcensus.errors import InputError, SubcensusError

if TYPE_CHECKING:
    from subcensus.api import census
    from subcensus.graph.graph import Graph
    from subcensus.graph.load import read_graph
    from subcensus.occurrences.answer import Occurrences
    from subcensus.occurrences.api import find
    from subcensus.report.page import html_report
    from subcensus.sampling.result import ClassCount, Result
    from subcensus.significance.api import motifs
    from subcensus.significance.result import MotifCount, MotifResult
    from subcensus.vertex_orbits.answer import OrbitCounts
    from subcensus.vertex_orbits.api import orbits

__version__ = "0.1.0"

__all__ = [
    "ClassCount",
    "Graph",
    "InputError",
    "MotifCount",
    "MotifResult",
    "Occurrences",
    "OrbitCounts",
    "Result",
    "SubcensusError",
    "census",
    "find",
    "html_report",
    "motifs",
    "orbits",
    "read_graph",
]

# Imported on first use: NumPy and Numba take half a second, which `--help` must not pay.
_HOMES = {
    "ClassCount": "subcensus.sampling.result",
    "Graph": "subcensus.graph.graph",
    "MotifCount": "subcensus.significance.result",
    "MotifResult": "subcensus.significance.result",
    "Occurrences": "subcensus.occurrences.answer",
    "OrbitCounts": "subcensus.vertex_orbits.answer",
    "Result": "subcensus.sampling.result",
    "census": "subcensus.api",
    "find": "subcensus.occurrences.api",
    "html_report": "subcensus.report.page",
    "motifs": "subcensus.significance.api",
    "orbits": "subcensus.vertex_orbits.api",
    "read_graph": "subcensus.graph.load",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'subcensus' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
