"""`find` as a kind of job."""

from subcensus.graph.graph import Summary
from subcensus.jobs.find.answer import Occurrences
from subcensus.jobs.find.options import FindOptions
from subcensus.jobs.find.plan import FindPlan

OPTIONS = FindOptions
ANSWER = Occurrences


def plan(options: FindOptions, summary: Summary) -> FindPlan:
    return FindPlan(options)
