"""`orbits` as a kind of job."""

import os

from subcensus.errors import InputError, TooLargeError
from subcensus.graph.graph import Summary
from subcensus.jobs.orbits.answer import OrbitCounts
from subcensus.jobs.orbits.options import OrbitOptions, columns_of
from subcensus.jobs.orbits.plan import OrbitPlan
from subcensus.options.quantities import whole

OPTIONS = OrbitOptions
ANSWER = OrbitCounts

_SETTING = "SUBCENSUS_MAX_ORBIT_CELLS"
_MOST_CELLS = 10**8  # the master holds them all: 800 MB as an array
_BYTES_PER_CELL = 8


def _checked_plan(options: OrbitOptions, summary: Summary) -> OrbitPlan:
    if options.patterns:
        raise InputError("orbits take no account of types; name only shapes", field="classes")
    most = whole(os.environ.get(_SETTING) or _MOST_CELLS, _SETTING, 1, 2**63)
    columns = len(columns_of(options.k, summary.directed, options.classes, options.of))
    rows = summary.edges if options.of == "edges" else summary.vertices
    if (cells := rows * columns) > most:
        raise TooLargeError(
            f"the answer would hold {cells:,} counts ({rows:,} {options.of} by {columns} "
            f"orbits, {cells * _BYTES_PER_CELL / 1e6:,.1f} MB), and the limit is {most:,}; choose "
            f"a smaller k, name the classes that you need, or raise {_SETTING}",
            field="k",
        )
    return OrbitPlan(options, summary)


PLAN = _checked_plan
