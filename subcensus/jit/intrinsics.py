"""Machine instructions for kernels. Each takes and gives int64, so types never drift to float."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from subcensus.jit.numba_internals import cgutils

_WORD = ir.IntType(64)
_ZERO_IS_DEFINED = ir.Constant(ir.IntType(1), 0)
_UNARY = types.int64(types.int64)
_BINARY = types.int64(types.int64, types.int64)

# An array's entry as an int64. In a kernel, `int` would leave it as narrow and unsigned as it is.
word = cast(Callable[[Any], int], np.int64)


@intrinsic
def popcount(_typing: Any, value: Any) -> Any:
    """The number of set bits."""
    return _UNARY, lambda _context, builder, _signature, args: builder.ctpop(args[0])


@intrinsic
def trailing_zeros(_typing: Any, value: Any) -> Any:
    """The place of the lowest set bit; 64 for zero."""
    return _UNARY, lambda _context, builder, _, args: builder.cttz(args[0], _ZERO_IS_DEFINED)


@intrinsic
def bit_length(_typing: Any, value: Any) -> Any:
    """As Python's `int.bit_length`, for a value that is not negative."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.sub(_WORD(64), builder.ctlz(args[0], _ZERO_IS_DEFINED))

    return _UNARY, generate


@intrinsic
def shift_right(_typing: Any, value: Any, places: Any) -> Any:
    """A shift that brings in zeros, whatever the sign."""
    return _BINARY, lambda _context, builder, _signature, args: builder.lshr(*args)


@intrinsic
def wrapping_add(_typing: Any, left: Any, right: Any) -> Any:
    """A sum modulo 2^64. Numba's own leaves signed overflow undefined."""
    return _BINARY, lambda _context, builder, _signature, args: builder.add(*args)


@intrinsic
def wrapping_multiply(_typing: Any, left: Any, right: Any) -> Any:
    """A product modulo 2^64."""
    return _BINARY, lambda _context, builder, _signature, args: builder.mul(*args)


@intrinsic
def multiply_high(_typing: Any, left: Any, right: Any) -> Any:
    """The upper 64 bits of the unsigned product."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(builder.zext(args[0], wide), builder.zext(args[1], wide))
        return builder.trunc(builder.lshr(product, wide(64)), _WORD)

    return _BINARY, generate


@intrinsic
def unsigned(_typing: Any, index: Any) -> Any:
    """The same index, spared the test for a negative one. For use inside brackets only."""
    return types.uint64(types.int64), lambda _context, _builder, _signature, args: args[0]


@intrinsic
def widen(_typing: Any, value: Any) -> Any:
    """Any integer as int64. Unlike `np.int64`, its result passes for an `int` in annotations."""
    return _UNARY, lambda _context, _builder, _signature, args: args[0]


@intrinsic
def half(_typing: Any, value: Any) -> Any:
    """The low 32 bits, unsigned. Vector instructions take twice as many such numbers."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.trunc(args[0], ir.IntType(32))

    return types.uint32(types.int64), generate


@intrinsic
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Start loading `array[index]`, of a contiguous array taken as flat, into the cache."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        flag = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        read, keep, data_cache = flag(0), flag(3), flag(1)
        builder.call(function, [address, read, keep, data_cache])

    return types.void(array, types.int64), generate


@intrinsic
def row_of(_typing: Any, table: Any, index: Any) -> Any:
    """A pointer to a row of a contiguous table, indexed like an array. A step can return one."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, args[0])
        return builder.gep(
            array.data, [builder.mul(args[1], builder.extract_value(array.shape, 1))]
        )

    return types.CPointer(table.dtype)(table, types.int64), generate


@intrinsic
def keep_loops_scalar(_typing: Any) -> Any:
    """For a kernel whose loops are too short to repay the setting up of vector instructions."""

    def generate(_context: Any, builder: Any, _signature: Any, _args: Any) -> Any:
        builder.function.attributes.add("noimplicitfloat")  # which rules out vector registers

    return types.void(), generate


def _on_the_stack(element: Any) -> Any:
    @intrinsic(prefer_literal=True)
    def allocate(_typing: Any, size: Any) -> Any:
        if not isinstance(size, types.IntegerLiteral):
            return None

        def generate(context: Any, builder: Any, _signature: Any, _args: Any) -> Any:
            kind = context.get_data_type(element)
            return cgutils.alloca_once(builder, kind, size=size.literal_value)

        return types.CPointer(element)(size), generate

    return allocate


# Each gives a pointer to `size` (a constant) uninitialised numbers, indexed like an array.
scratch = _on_the_stack(types.int64)
narrow_scratch = _on_the_stack(types.int32)
short_scratch = _on_the_stack(types.int16)
float_scratch = _on_the_stack(types.float64)
