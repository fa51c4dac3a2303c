"""The census as a kind of job: which track serves which request."""

from subcensus.graph.graph import Summary
from subcensus.methods.registry import routine
from subcensus.sampling.census_plan import CensusPlan
from subcensus.sampling.options import Options
from subcensus.sampling.result import Result
from subcensus.sampling.track import Track

OPTIONS = Options
ANSWER = Result


def track(options: Options, summary: Summary) -> Track:
    return routine("esu" if options.method == "auto" else options.method).track(options, summary)


def plan(options: Options, summary: Summary) -> CensusPlan:
    return CensusPlan(options, summary, track(options, summary))
