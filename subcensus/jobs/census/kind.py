"""The census as a kind of job."""

from subcensus.graph.graph import Summary
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.census.result import Result
from subcensus.options.checked import Options


def plan_of_census(options: Options, summary: Summary) -> CensusPlan:
    if not options.sums_classes():
        return CensusPlan(options, summary)
    from subcensus.jobs.census.views.choice import plan_of_view  # a plain census starts sooner

    return plan_of_view(options, summary)


OPTIONS = Options
ANSWER = Result
PLAN = plan_of_census
