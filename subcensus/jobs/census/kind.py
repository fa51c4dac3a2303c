"""The census as a kind of job: which track serves which request."""

from subcensus.graph.graph import Summary
from subcensus.jobs.census.auto import AutoTrack
from subcensus.jobs.census.nothing import NothingTrack, holds_nothing
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.census.result import Result
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.plan import Track
from subcensus.options.checked import Options

OPTIONS = Options
ANSWER = Result


def track(options: Options, summary: Summary) -> Track:
    chosen = _chosen_track(options, summary)  # it checks the options, even if there is no work
    if holds_nothing(summary, options.k):
        return NothingTrack("formula" if options.method == "auto" else options.method)
    return chosen


def _chosen_track(options: Options, summary: Summary) -> Track:
    if options.method != "auto":
        return ROUTINES[options.method].track(options, summary)
    if options.steers_search():  # these are the papers' knobs, so the papers' methods obey them
        return ROUTINES["esu" if options.classes is None else "gtrie"].track(options, summary)
    return AutoTrack(options, summary)


def plan(options: Options, summary: Summary) -> CensusPlan:
    return CensusPlan(options, summary, track(options, summary))
