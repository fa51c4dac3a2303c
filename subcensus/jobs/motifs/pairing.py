"""Drawing a small graph afresh: pair the ends of its edges at random, until nothing clashes.

Where mutual pairs or edge types are kept, no set of small moves joins all graphs with the same
degrees, and it is in small graphs that there is no way round. Every graph arises from equally many
pairings (the configuration model of Bollobás), so a draw that succeeds is exactly uniform. Success
grows rare with size and density, and the number of tries is therefore limited.
"""

from subcensus.arrays import Ints
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import multiply_high, widen
from subcensus.jit.random import advance, mix
from subcensus.jobs.motifs.chain import Chain, lay, stratum_at
from subcensus.jobs.motifs.link_table import link_of, remove


@kernel
def pair_ends(chain: Chain, ends: Ints, seed: int, quota: int) -> bool:
    """Try until `quota` edges have been laid. Give whether a try succeeded.

    `ends` has the tail and the head of each edge in turn, and is shuffled in place. The table must
    be empty; it stays so unless a try succeeds.
    """
    size, state = len(chain.edges), seed
    while quota > 0:
        laid = widen(0)
        while laid < size:
            # An arc takes any head that is left in its stratum; a mutual pair takes any end.
            state = advance(state)
            own, is_arc = 2 * laid + 1, laid < chain.arcs
            end = chain.bounds[stratum_at(chain, laid) + 1]
            choice = multiply_high(mix(state), end - laid if is_arc else 2 * end - own)
            other = own + (2 * choice if is_arc else choice)
            ends[own], ends[other] = ends[other], ends[own]
            tail, head = ends[own - 1], ends[own]
            if tail == head or link_of(chain.table, tail, head, chain.ordered):
                break
            lay(chain, laid, tail, head)
            laid += 1
        if laid == size:
            return True
        for edge in range(laid):
            remove(chain.table, ends[2 * edge], ends[2 * edge + 1], chain.ordered)
        quota -= laid + 1
    return False
