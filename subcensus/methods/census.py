"""The census as a kind of job: which track serves which request."""

from subcensus.graph.graph import Summary
from subcensus.methods.auto.track import AutoTrack
from subcensus.methods.nothing import NothingTrack, holds_nothing
from subcensus.methods.registry import routine
from subcensus.sampling.census_plan import CensusPlan
from subcensus.sampling.options import Options
from subcensus.sampling.result import Result
from subcensus.sampling.track import Track

OPTIONS = Options
ANSWER = Result


def track(options: Options, summary: Summary) -> Track:
    chosen = _chosen_track(options, summary)  # it checks the options, even if there is no work
    if holds_nothing(summary, options.k):
        return NothingTrack("formula" if options.method == "auto" else options.method)
    return chosen


def _chosen_track(options: Options, summary: Summary) -> Track:
    if options.method != "auto":
        return routine(options.method).track(options, summary)
    if options.steers_search():  # these are the papers' knobs, so the papers' methods obey them
        return routine("esu" if options.classes is None else "gtrie").track(options, summary)
    return AutoTrack(options, summary)


def plan(options: Options, summary: Summary) -> CensusPlan:
    return CensusPlan(options, summary, track(options, summary))
