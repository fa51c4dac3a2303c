"""Count every connected k-vertex shape in a graph, on a deadline, with honest error bars."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from subcensus.errors import InputError, SubcensusError

if TYPE_CHECKING:
    from subcensus.graph.collection import Collection
    from subcensus.graph.graph import Graph
    from subcensus.jobs.census.api import census
    from subcensus.jobs.census.result import ClassCount, Result
    from subcensus.jobs.compare.answer import Comparison
    from subcensus.jobs.compare.api import compare
    from subcensus.jobs.features.answer import Features
    from subcensus.jobs.features.api import features
    from subcensus.jobs.find.answer import Occurrences
    from subcensus.jobs.find.api import find
    from subcensus.jobs.motifs.api import motifs
    from subcensus.jobs.motifs.result import MotifCount, MotifResult
    from subcensus.jobs.orbits.answer import OrbitCounts
    from subcensus.jobs.orbits.api import orbits
    from subcensus.output.page import html_report
    from subcensus.readers.collections.load import read_graphs
    from subcensus.readers.load import read_graph

__version__ = "0.2.0"

__all__ = [
    "ClassCount",
    "Collection",
    "Comparison",
    "Features",
    "Graph",
    "InputError",
    "MotifCount",
    "MotifResult",
    "Occurrences",
    "OrbitCounts",
    "Result",
    "SubcensusError",
    "census",
    "compare",
    "features",
    "find",
    "html_report",
    "motifs",
    "orbits",
    "read_graph",
    "read_graphs",
]

# Imported on first use: NumPy and Numba take half a second, which `--help` must not pay.
_HOMES = {
    "ClassCount": "subcensus.jobs.census.result",
    "Collection": "subcensus.graph.collection",
    "Comparison": "subcensus.jobs.compare.answer",
    "Features": "subcensus.jobs.features.answer",
    "Graph": "subcensus.graph.graph",
    "MotifCount": "subcensus.jobs.motifs.result",
    "MotifResult": "subcensus.jobs.motifs.result",
    "Occurrences": "subcensus.jobs.find.answer",
    "OrbitCounts": "subcensus.jobs.orbits.answer",
    "Result": "subcensus.jobs.census.result",
    "census": "subcensus.jobs.census.api",
    "compare": "subcensus.jobs.compare.api",
    "features": "subcensus.jobs.features.api",
    "find": "subcensus.jobs.find.api",
    "html_report": "subcensus.output.page",
    "motifs": "subcensus.jobs.motifs.api",
    "orbits": "subcensus.jobs.orbits.api",
    "read_graph": "subcensus.readers.load",
    "read_graphs": "subcensus.readers.collections.load",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'subcensus' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
