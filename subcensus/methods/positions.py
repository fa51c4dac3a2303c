"""Where the nodes of a search tree lie in [0, WHOLE), so that a window can select a slice of them.

A node's *origin* is a hash of the job's seed and of the path to it. Its child i lies at
origin + i·stride. The stride is the golden ratio, cut to as many bits as the number of children
needs, so the children take distinct points of an even lattice, and neighbours in the list lie far
apart. Each position is uniform and independent of the parent's, so every leaf is in a slice with
the product of the windows' shares as its chance, while a window takes close to its share of every
node's children. Since a lattice is regular, `reaches` can tell in one step that a window holds none
of them, and the node need not even be opened.

    origin = root_origin(seed)              # of the node above the roots
    stride = lattice_stride(bound)          # bound: at least the number of children
    if keeps(origin, stride, i, start, width):
        below = child_origin(origin, i)
"""

from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import bit_length, wrapping_add, wrapping_multiply
from subcensus.jit.random import GOLDEN, advance, mix

_BITS = 62
_LAST = (1 << _BITS) - 1
_GOLDEN_POSITION = (GOLDEN % 2**64) >> (64 - _BITS)


@inline
def root_origin(seed: int) -> int:
    return mix(advance(seed))


@inline
def child_origin(origin: int, child: int) -> int:
    return mix(wrapping_add(origin, wrapping_multiply(child + 1, GOLDEN)))


@inline
def _spacing(bound: int) -> int:
    return 1 << (_BITS - bit_length(max(bound, 1) - 1))


@inline
def lattice_stride(bound: int) -> int:
    spacing = _spacing(bound)
    return _GOLDEN_POSITION & -spacing | spacing


@inline
def keeps(origin: int, stride: int, child: int, start: int, width: int) -> bool:
    position = wrapping_add(origin, wrapping_multiply(child, stride))
    return wrapping_add(position, -start) & _LAST < width


@inline
def return_steps(stride: int, width: int) -> tuple[int, int]:
    """The least steps that move a child up, and down, by less than `width`; zeros if of no use.

    By the three-gap theorem, one of them or their sum leads from a kept child to the next.
    """
    if width <= 2 * (stride & -stride) or width > _LAST >> 2:
        return 0, 0
    up, rise, down, fall = 1, stride, 1, _LAST + 1 - stride
    while max(rise, fall) >= width:
        if rise > fall:
            up, rise = up + down, rise - fall
        else:
            down, fall = down + up, fall - rise
    return up, down


@inline
def reaches(origin: int, bound: int, start: int, width: int) -> bool:
    """Whether any point of the lattice for `bound` children lies in the window."""
    return wrapping_add(origin, -start) & (_spacing(bound) - 1) < width
