"""Every class of one size, for the sizes where they can be listed."""

import functools

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.classes.canonical import canonical_codes
from subcensus.classes.codes import link_bits, row_offset

# Connected graphs (OEIS A001349) and weakly connected digraphs (A003085), by size.
_UNDIRECTED = {3: 2, 4: 6, 5: 21, 6: 112, 7: 853, 8: 11_117, 9: 261_080, 10: 11_716_571}
_DIRECTED = {3: 13, 4: 199, 5: 9_364, 6: 1_530_843, 7: 880_471_142, 8: 1_792_473_955_306}


def number_of_classes(k: int, directed: bool) -> int:
    return (_DIRECTED if directed else _UNDIRECTED)[k]


@functools.cache
def all_classes(k: int, directed: bool) -> Ints:
    """The canonical codes, rising. Quick up to k=8 undirected and k=5 directed.

    A connected graph has a vertex that it stays connected without, so each class is a smaller one
    with one more vertex.
    """
    if k == 1:
        return frozen(np.zeros(1, np.int64))
    bits = link_bits(directed)
    rows = np.arange(1, 1 << (bits * (k - 1))) << row_offset(k - 1, bits)
    grown = (all_classes(k - 1, directed)[:, None] | rows).ravel()
    return frozen(np.unique(canonical_codes(grown, k, directed)))
