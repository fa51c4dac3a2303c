"""`orbits` as a kind of job."""

from subcensus.errors import InputError
from subcensus.graph.graph import Summary
from subcensus.jobs.cell_limit import check_cells
from subcensus.jobs.orbits.answer import OrbitCounts
from subcensus.jobs.orbits.options import OrbitOptions, columns_of
from subcensus.jobs.orbits.plan import OrbitPlan

OPTIONS = OrbitOptions
ANSWER = OrbitCounts


def _checked_plan(options: OrbitOptions, summary: Summary) -> OrbitPlan:
    if options.patterns:
        raise InputError("orbits take no account of types; name only shapes", field="classes")
    columns = len(columns_of(options.k, summary.directed, options.classes, options.of))
    rows = summary.edges if options.of == "edges" else summary.vertices
    remedy = "choose a smaller k, name the classes that you need"
    check_cells(rows, options.of, columns, "orbits", remedy)
    return OrbitPlan(options, summary)


PLAN = _checked_plan
