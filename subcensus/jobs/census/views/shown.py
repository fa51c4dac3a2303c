"""Which classes an answer shows, where too many may have a non-induced copy to count them all."""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.canonical import canonical_codes
from subcensus.classes.codes import encode
from subcensus.classes.coding import Coding
from subcensus.classes.spanning import classes_within
from subcensus.classes.typed import Wanted
from subcensus.methods.trees.shapes import shapes_of
from subcensus.stats.estimates import Columns


class Shown(NamedTuple):
    codes: Ints
    is_all: bool  # whether no other wanted class has a copy in a source that was seen


def most_shown(k: int) -> int:
    """Each is sought in every source, and each further vertex makes that some times slower."""
    return 4096 >> max(k - 5, 0)


def shown_classes(seen: Columns, wanted: Wanted | None, k: int, coding: Coding) -> Shown:
    """The named classes; or all that have a copy; or else the trees and the frequent sources."""
    if wanted and not wanted.is_open:
        return Shown(wanted.examples(), True)
    most = most_shown(k)
    within = classes_within(seen.codes, k, coding, most) if len(seen.codes) <= most else None
    if within is not None:
        return Shown(within[wanted.holds(within)] if wanted else within, True)
    if wanted:
        seen = seen.select(wanted.holds(seen.codes))
    if len(seen.codes) > most:
        seen = seen.select(seen.estimate >= np.partition(seen.estimate, -most)[-most])
    codes = seen.codes[np.lexsort((seen.codes, -seen.estimate))[:most]]
    if coding.is_plain and not coding.directed:
        trees = np.array([encode(shape.edges(), False) for shape in shapes_of(k)])
        codes = np.union1d(codes, canonical_codes(trees, k, False))
    return Shown(np.sort(codes), False)
