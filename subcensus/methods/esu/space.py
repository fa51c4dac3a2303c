"""The scratch space of the ESU kernel. Between two steps all its marks and tables are zero."""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import row_offset
from subcensus.graph.csr import Csr

# The groups of `bulk`. Those of the extension set follow.
OUTSIDE = 0  # touches nothing chosen
BARRED = 1  # chosen, or touches something chosen and may not be added
FIRST_GROUP = 2

MOST_CODES = 1 << 18  # that a step writes; they should stay in the cache


class Marks(NamedTuple):
    """An entry for each vertex."""

    masks: Array  # its links to the chosen vertices: its row in a code
    columns: Array  # where its kind starts in a row of `pairs`
    extension: Array  # a stack, of which each level's extension set is a run
    order: Array  # the last extension set, by mask
    around: Array  # the neighbours of the child at hand
    root_starts: Array  # where a root's codes begin in the step's output; empty unless wanted


class Tables(NamedTuple):
    """For the extension set at hand. See `bulk`."""

    parents: Ints  # the memo of `tidy`, which is kept from step to step
    by_mask: Ints
    group_keys: Ints  # the masks as the vertices have them
    group_masks: Ints  # in the parent's tidy order
    group_ends: Ints
    sizes: Ints  # by kind: how many of a group have been let in, or are near the child at hand
    met: Ints  # by near kind: its sizes, summed over the children of this group
    near_kinds: Ints  # that any child of this group has met
    child_kinds: Ints  # that the child at hand has met
    pairs: Ints
    linked: Ints
    codes: Ints  # the output, with `counts`
    counts: Ints


def new_marks(csr: Csr, typed: bool, by_root: bool) -> Marks:
    vertices = len(csr.offsets) - 1
    lists = (np.empty((vertices + 1) * wanted, np.uint32) for wanted in (True, True, True, by_root))
    masks, columns = (np.zeros(vertices, np.int64 if typed else np.uint16) for _ in range(2))
    return Marks(masks, columns, *lists)


def new_tables(groups: int, chosen: int, bits: int) -> Tables:
    """For parents of `chosen` vertices whose extension sets have up to `groups` masks."""
    masks, parents = 1 << chosen * bits, 1 << row_offset(chosen, bits)
    groups = min(groups, masks) + FIRST_GROUP
    kinds = groups << bits
    cells = kinds * kinds << bits
    sizes = [parents, masks, groups, groups, groups, *[kinds + 1] * 4, cells, cells >> bits]
    output = (np.empty(MOST_CODES + cells, np.int64) for _ in range(2))
    return Tables(*(np.zeros(size, np.int64) for size in sizes), *output)
