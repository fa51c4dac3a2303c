"""Arrays in NumPy's format, and SciPy's sparse matrices made of them, loaded within the limits.

Only numbers and text are loaded, since an array of objects is a pickle.
"""

import io
import math
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from tokenize import TokenError
from typing import Any, NamedTuple

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.readers.files.archive import PICKLED, zip_member
from subcensus.readers.files.binary import optional_library
from subcensus.readers.files.effort import check_cells
from subcensus.readers.files.stream import Stream
from subcensus.readers.limits import Limits
from subcensus.readers.wording import CUT_OFF, bad_graph, shown

_LONGEST_HEADER = 10_100
_SPARSE_PIECES = ("data", "shape", "format", "indices", "indptr", "row", "col", "coords", "offsets")
# What SciPy and NumPy raise for arrays that make no matrix.
_MALFORMED = (ValueError, TypeError, IndexError, OverflowError, KeyError, ZeroDivisionError)


class Stored(NamedTuple):
    """An array or a sparse matrix that has not been loaded yet."""

    shape: tuple[int, ...]
    load: Callable[[], Any]
    is_table: bool = False  # whether it has named fields
    is_sparse: bool = False


def stored_in(archive: zipfile.ZipFile, limits: Limits) -> dict[str, Stored]:
    """The arrays of an .npz by name, with the pieces of each sparse matrix as one."""
    limits.check_bytes(sum(member.file_size for member in archive.infolist()))
    arrays = {}
    for member in archive.infolist():
        header = _header(Stream(zip_member(archive, member)))
        load = partial(_load_member, archive, member, limits)
        name = member.filename.removesuffix(".npy")
        arrays[name] = Stored(header.shape, load, bool(header.dtype.names))
    # Data sets often hold several, as adj_data, adj_shape, attr_data and so on.
    for prefix in [name.removesuffix("shape") for name in arrays if name.endswith("shape")]:
        if prefix + "data" not in arrays or prefix + "shape" not in arrays:
            continue
        keys = [key for key in _SPARSE_PIECES if prefix + key in arrays]
        if len(keys) > 2 and arrays[prefix + "shape"].shape == (2,):
            pieces = {key: arrays.pop(prefix + key) for key in keys}
            with _explained("sparse matrix"):
                shape = tuple(map(int, pieces["shape"].load()))
            load = partial(_load_sparse, shape, pieces, limits)
            arrays[prefix.rstrip("._")] = Stored(shape, load, is_sparse=True)
    return arrays


def _load_sparse(shape: tuple[int, ...], pieces: dict[str, Stored], limits: Limits) -> Any:
    sparse = optional_library("scipy.sparse", "scipy", "a sparse matrix")
    entries = math.prod(pieces["data"].shape)
    limits.check_edges(entries)
    limits.check_vertices(max(shape), entries)
    with _explained("sparse matrix"):
        arrays = {key: piece.load().copy() for key, piece in pieces.items()}
        kind, data = (
            str(arrays.get("format", "csr" if "indptr" in arrays else "coo")),
            arrays["data"],
        )
        if data.dtype.kind not in "biufc":
            raise ValueError("its entries are no numbers")
        if kind == "coo":
            places = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
            return sparse.coo_array((data, tuple(places)), shape)
        if kind == "dia":
            return sparse.dia_array((data, arrays["offsets"]), shape)
        make = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[kind]
        matrix = make((data, arrays["indices"], arrays["indptr"]), shape)
        # SciPy's compiled code trusts the indices, and checks their order only if there are any.
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError("its rows overlap")
        return matrix


class _Header(NamedTuple):
    shape: tuple[int, ...]
    fortran_order: bool
    dtype: np.dtype[Any]
    size: int  # its own, in bytes


def _header(data: Stream) -> _Header:
    file, npy = io.BytesIO(data.peek(_LONGEST_HEADER)), np.lib.format
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, order, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(
            file
        )
    except (*_MALFORMED, SyntaxError, TokenError, RecursionError, MemoryError) as error:
        raise bad_graph(f"The NumPy array is damaged ({shown(str(error))}). {CUT_OFF}") from None
    return _Header(shape, order, dtype, file.tell())


def load_array(data: Stream, limits: Limits) -> Array:
    """The next array. Memory is taken as its bytes come, and not on its header's word."""
    shape, fortran_order, dtype, size = _header(data)
    if dtype.hasobject:
        raise bad_graph(PICKLED.format("holds Python objects as a pickle"))
    check_cells(math.prod(max(length, 1) for length in shape), limits)
    wanted = math.prod(shape) * dtype.itemsize
    limits.check_bytes(wanted)
    content = data.peek(size + wanted)
    data.skip(len(content))
    if len(content) < size + wanted:
        raise bad_graph(f"The NumPy array has fewer entries than it declares. {CUT_OFF}")
    with _explained("NumPy array"):
        array = np.frombuffer(content, dtype, offset=size)
        array = array.reshape(shape, order="F" if fortran_order else "C")
        if dtype.kind == "S":
            return np.char.decode(array, errors="replace")
        return array.astype(dtype.newbyteorder("="), copy=False)


def _load_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, limits: Limits) -> Array:
    data = Stream(zip_member(archive, member))
    array = load_array(data, limits)
    data.peek(1)  # the member's checksum is tested at its end
    return array


@contextmanager
def _explained(thing: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _MALFORMED as error:
        raise bad_graph(f"The {thing} is damaged ({shown(str(error))}). Save it again.") from None
