"""What the plans of all views share. The classes whose counts they add up are their *sources*."""

from abc import abstractmethod
from dataclasses import replace

from subcensus.arrays import Array, Ints
from subcensus.classes.catalog import number_of_classes
from subcensus.graph.graph import Summary
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.census.zeros.traits import for_any_subgraph
from subcensus.options.checked import Options
from subcensus.stats.estimates import Estimates


class ViewPlan(CensusPlan):
    """A census of the shapes `sources`, or of all for None, which answers with other rows."""

    def __init__(self, asked: Options, summary: Summary, sources: Ints | None) -> None:
        is_all = sources is None or len(sources) == number_of_classes(asked.k, summary.directed)
        classes = None if sources is None or is_all else tuple(sources.tolist())
        super().__init__(replace(asked, classes=classes, patterns=None), summary, asked=asked)

    def induced(self) -> Estimates | None:
        """The estimates of the sources."""
        return super().estimates()

    @abstractmethod
    def estimates(self) -> Estimates | None:
        """Those of the classes that were asked for."""

    def traits(self) -> Array | None:
        table = super().traits()
        return None if table is None else for_any_subgraph(table)
