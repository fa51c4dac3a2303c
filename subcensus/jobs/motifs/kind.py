"""Motifs as a kind of job."""

from subcensus.jobs.motifs.options import MotifOptions
from subcensus.jobs.motifs.plan import MotifPlan
from subcensus.jobs.motifs.result import MotifResult

OPTIONS = MotifOptions
ANSWER = MotifResult
PLAN = MotifPlan
