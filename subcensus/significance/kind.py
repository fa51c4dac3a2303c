"""Motifs as a kind of job."""

from subcensus.graph.graph import Summary
from subcensus.significance.options import MotifOptions
from subcensus.significance.plan import MotifPlan
from subcensus.significance.result import MotifResult

OPTIONS = MotifOptions
ANSWER = MotifResult


def plan(options: MotifOptions, summary: Summary) -> MotifPlan:
    return MotifPlan(options, summary)
