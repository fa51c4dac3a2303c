"""`find` as a kind of job."""

from subcensus.jobs.find.answer import Occurrences
from subcensus.jobs.find.options import FindOptions
from subcensus.jobs.find.plan import FindPlan

OPTIONS = FindOptions
ANSWER = Occurrences
PLAN = FindPlan
