"""Sums of 128 bits. A vertex has one for each orbit, as a row of (LOW, HIGH) words."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from subcensus.arrays import Array, Ints

LOW, HIGH = range(2)  # as a little-endian machine stores them


def new_sums(vertices: int, orbits: int) -> Ints:
    return np.zeros((vertices, orbits, 2), np.int64)


def whole_numbers(sums: Ints) -> Array:
    """The sums as Python's integers, in an array of objects."""
    return sums[..., LOW].view(np.uint64).astype(object) + (sums[..., HIGH].astype(object) << 64)


@intrinsic
def add(_typing: Any, sums: Any, orbit: Any, left: Any, right: Any) -> Any:
    """Add to one vertex's sum for `orbit` the product of two words that are not negative."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = ir.IntType(128)
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        place = builder.gep(builder.bitcast(data, wide.as_pointer()), [args[1]])
        product = builder.mul(builder.zext(args[2], wide), builder.zext(args[3], wide))
        builder.store(builder.add(builder.load(place, align=8), product), place, align=8)

    return types.void(sums, types.int64, types.int64, types.int64), generate
