"""Motifs as a kind of job."""

from subcensus.engine.plan import JobPlan
from subcensus.graph.graph import Summary
from subcensus.jobs.motifs.direct.plan import DirectPlan
from subcensus.jobs.motifs.options import MotifOptions
from subcensus.jobs.motifs.plan import MotifPlan
from subcensus.jobs.motifs.result import MotifResult


def _plan(options: MotifOptions, summary: Summary) -> JobPlan:
    return (DirectPlan if options.null == "direct" else MotifPlan)(options, summary)


OPTIONS = MotifOptions
ANSWER = MotifResult
PLAN = _plan
