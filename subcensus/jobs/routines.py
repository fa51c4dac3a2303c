"""The routines that a task can name."""

import functools

import numpy as np

from subcensus.classes.canonical import canonical_code
from subcensus.classes.parse import parse_class
from subcensus.classes.typed import Wanted
from subcensus.engine.routines import Routines
from subcensus.methods.typed_graph import typed_triangle
from subcensus.stats.class_index import ClassIndex
from subcensus.type_names import TypeNames

ROUTINES = Routines(
    {
        "esu": "subcensus.methods.esu.method",
        "formula": "subcensus.methods.formula.method",
        "trees": "subcensus.methods.trees.method",
        "gtrie": "subcensus.methods.gtrie.method",
        "zeros": "subcensus.jobs.census.zeros.routine",
        "copies": "subcensus.jobs.census.views.routine",
        "features": "subcensus.jobs.features.routine",
        "find": "subcensus.jobs.find.routine",
        "motifs": "subcensus.jobs.motifs.routine",
        "direct": "subcensus.jobs.motifs.direct.routine",
        "orbits": "subcensus.jobs.orbits.undirected.vertex_sums",
        "edge-orbits": "subcensus.jobs.orbits.undirected.edge_sums",
        "orbit-credits": "subcensus.jobs.orbits.undirected.crediting",
        "roles": "subcensus.jobs.orbits.directed.counter",
        "orbit-draws": "subcensus.jobs.orbits.draws",
        "orbit-labels": "subcensus.jobs.orbits.labels",
    }
)


@functools.cache
def warm_master(typed: bool = False) -> None:
    """Compile or load the kernels that every master uses, and those for typed classes."""
    ClassIndex().add(np.array([canonical_code(0b111, 3, False)]))
    if typed:
        typed_triangle().summary()
        Wanted([parse_class("triangle")], 3, False, TypeNames(edge=("+", "-"))).examples()
