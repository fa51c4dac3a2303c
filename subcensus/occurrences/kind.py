"""`find` as a kind of job."""

from subcensus.graph.graph import Summary
from subcensus.occurrences.answer import Occurrences
from subcensus.occurrences.options import FindOptions
from subcensus.occurrences.plan import FindPlan

OPTIONS = FindOptions
ANSWER = Occurrences


def plan(options: FindOptions, summary: Summary) -> FindPlan:
    return FindPlan(options)
