"""What a user asks of `features`."""

from dataclasses import dataclass
from typing import ClassVar

from subcensus.classes.codes import MIN_K
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_class, parse_classes
from subcensus.errors import InputError
from subcensus.options.checked import Options
from subcensus.records import Record


@dataclass(frozen=True, kw_only=True)
class FeatureOptions(Options):
    """Named classes differ in size, so they are kept only as `patterns`, in their order."""

    kind: ClassVar[str] = "features"
    takes_collections: ClassVar[bool] = True

    @classmethod
    def _complete(cls, checked: Record, directed: bool) -> Record:
        if "classes" in checked:
            named = parse_classes(checked.pop("classes"), None, directed)
            for one in (one for one in named if one.k > checked["k"]):
                raise InputError(
                    f"the class {one.name or one.id} has {one.k} vertices, and k is "
                    f"{checked['k']}; raise k, or drop that class",
                    field="classes",
                )
            checked["patterns"] = tuple(one.id for one in named)
        return checked

    def named_classes(self, directed: bool) -> list[GraphClass]:
        return [*map(parse_class, self.patterns or ())]

    def sizes(self) -> range:
        return range(MIN_K, self.k + 1)

    def has_stop_rule(self) -> bool:
        """A row is no use unless it is whole, so the default time binds only the large graphs."""
        return True
