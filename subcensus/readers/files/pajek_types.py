"""Where Pajek keeps types: in partitions and vectors, and in the parameters that end a line."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from subcensus.errors import InputError
from subcensus.readers.types.values import TypeCollector
from subcensus.readers.wording import listed, shown

_WORD = re.compile(r'"([^"]*+)"|(\S++)')
_SHAPES = frozenset(
    ["ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"]
)
_NUMBER = re.compile(r"[-+.0-9eE]*[0-9]\.?")


@dataclass
class Partition:
    """Or a vector. It has a value for each vertex of a network of its size."""

    kind: str
    name: str
    network: object  # the last one above it
    values: TypeCollector = field(default_factory=TypeCollector)
    size: int = 0

    def add(self, line: str) -> None:
        for word in line.split():
            self.values.add(word)
            self.size += 1

    def is_called(self, wanted: str) -> bool:
        name = self.name.casefold()
        return wanted.casefold() in (self.kind, name, name.rpartition(".")[0])


def chosen_partition(
    partitions: Sequence[Partition], wanted: str, network: object
) -> Partition | None:
    fitting = [one for one in partitions if one.is_called(wanted)]
    fitting = [one for one in fitting if one.network is network] or fitting
    if len(fitting) > 1:
        raise InputError(
            f"The option vertex_types asks for {shown(wanted)}, but the file has several: "
            f"{listed(one.name for one in fitting)}. Give the name of one.",
            field="vertex_types",
        )
    return fitting[0] if fitting else None


def parameters(text: str) -> dict[str, str]:
    """The pairs such as `ic Red` or `l "kin"` after a line's numbers, and a vertex's shape."""
    words = [quoted or bare for quoted, bare in _WORD.findall(text)]
    start = next((at for at, word in enumerate(words) if not _NUMBER.fullmatch(word)), len(words))
    found = {}
    if start < len(words) and words[start].lower() in _SHAPES:
        found["shape"], start = words[start], start + 1
    return found | dict(zip(words[start::2], words[start + 1 :: 2], strict=False))
