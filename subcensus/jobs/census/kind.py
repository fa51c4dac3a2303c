"""The census as a kind of job."""

from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.census.result import Result
from subcensus.options.checked import Options

OPTIONS = Options
ANSWER = Result
PLAN = CensusPlan
