"""`compare` as a kind of job."""

from subcensus.jobs.compare.answer import Comparison
from subcensus.jobs.compare.options import CompareOptions
from subcensus.jobs.compare.plan import ComparePlan

OPTIONS = CompareOptions
ANSWER = Comparison
PLAN = ComparePlan
