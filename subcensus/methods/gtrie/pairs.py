"""The last two levels in bulk, by marks.

With k - 2 vertices marked, an occurrence is a candidate `a` of the next node and a vertex `b` that
matches one of its leaves. One pass over the lists of the candidates finds the linked pairs, and
the unlinked pairs are all pairs less those. Nothing is marked on the way. For a lone leaf the pass
may go over the lists of the `b` instead, if those are shorter.

Two unlinked vertices with equal masks can be swapped, so their leaf has the condition b > a: it
is a *twin*. The candidates of any other unlinked leaf are thus apart from those of its parent.
"""

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.gtrie.marks import LIST_WORK, degree, entries_above, gather, lowest_vertex
from subcensus.methods.gtrie.trie import ABOVE, END, FIRST, LINKED, ROW

_ITSELF = -2  # as a bound: the vertex whose list is read


@inline
def count_pairs(
    csr: Csr, nodes: Ints, node: int, level: int, bits: int, path: Ints, masks: Array,
    candidates: Array, quota: int, spare: Array, histogram: Ints, counts: Ints,
) -> tuple[int, int]:  # fmt: skip
    """Count for the candidates that fit the quota, one at least: how many, and the work."""
    taken, volume = _within(csr.offsets, candidates, quota)
    shift, links = level * bits, 1 << bits
    before = (1 << shift) - 1
    work = 0
    leaf, last = nodes[node, FIRST], nodes[node, END]
    while leaf < last:
        # Leaves with the same condition share a pass.
        above, end = nodes[leaf, ABOVE], leaf + 1
        while end < last and nodes[end, ABOVE] == above:
            end += 1
        twin = above == level
        sources, bound = candidates[:taken], _ITSELF if twin else path[above]
        lone = end == leaf + 1 and taken == len(candidates)
        for one in range(leaf, end):
            for link in range(links):
                histogram[nodes[one, ROW] & before | link << shift] = 0

        turned = False
        for one in range(leaf, end):
            row, anchors = nodes[one, ROW], nodes[one, LINKED] & ~(1 << level)
            if twin and row <= before:
                counts[one] += taken * len(candidates) - (taken * (taken + 1) >> 1)
            elif anchors and not twin:
                anchor = lowest_vertex(path, anchors)
                if row <= before or (lone and degree(csr.offsets, anchor) < volume):
                    partners, read = gather(csr, masks, anchor, bound, row & before, spare)
                    counts[one] += taken * partners * (row <= before)
                    work += LIST_WORK + read
                    turned = lone and _within(csr.offsets, spare[:partners], volume)[1] < volume
                    if turned:
                        sources, bound = spare[:partners], word(candidates[0]) - 1
                        for link in range(links):
                            histogram[nodes[node, ROW] | link << shift] = 0

        work += _tally_links(csr, masks, sources, bound, shift, histogram)
        for one in range(leaf, end):
            link = nodes[one, ROW] >> shift
            mask = nodes[node, ROW] if turned else nodes[one, ROW] & before
            if turned and bits > 1:
                link = link >> 1 | (link & 1) << 1
            if link:
                counts[one] += histogram[mask | link << shift]
            else:
                for link in range(1, links):
                    counts[one] -= histogram[mask | link << shift]
            work += 2 * links
        leaf = end
    return taken, work


@inline
def _within(offsets: Array, vertices: Array, quota: int) -> tuple[int, int]:
    """How many of the vertices it takes for their lists to reach the quota, and their volume."""
    taken = volume = 0
    while taken < len(vertices) and (taken == 0 or volume < quota):
        volume += LIST_WORK + degree(offsets, word(vertices[unsigned(taken)]))
        taken += 1
    return taken, volume


@inline
def _tally_links(
    csr: Csr, masks: Array, sources: Array, bound: int, shift: int, histogram: Ints
) -> int:
    """Tally the sources' neighbours above `bound` by mask and link. Gives the work done."""
    work = 0
    for index in range(len(sources)):
        vertex = word(sources[unsigned(index)])
        start, end = entries_above(csr, vertex, vertex if bound == _ITSELF else bound)
        for entry in range(start, end):
            mask = masks[csr.neighbours[unsigned(entry)]]
            histogram[unsigned(mask | csr.links[unsigned(entry)] << shift)] += 1
        work += LIST_WORK + end - start
    return work
