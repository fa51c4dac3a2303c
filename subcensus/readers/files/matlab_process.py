"""Run as a script: writes the numeric arrays of a .mat on standard input as an .npz.

Its arguments are the kind of file, classic or hdf5, and the most bytes that the arrays may have.
A field of a structure is named as in `Problem.A`, and a cell as in `nets{2}`.
"""

import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

TOO_LARGE = 3  # the exit status

_MOST_ARRAYS = 1000
_NUMERIC_KINDS = "biufc"
# Room for the libraries, and for the copies that they make while they read.
_BASE_MEMORY = 1 << 30
_MEMORY_PER_BYTE = 3
_BASE_SECONDS = 20
_BYTES_PER_SECOND = 50_000_000

Named = Iterator[tuple[str, Any]]


def main(kind: str, most: int) -> None:
    warnings.simplefilter("ignore")
    _limit_resources(most)
    arrays, size = {}, 0
    try:
        for name, array in _from_hdf5(most) if kind == "hdf5" else _from_classic():
            arrays[name] = array
            size += array.nbytes
            if size > most:
                raise MemoryError
            if len(arrays) > _MOST_ARRAYS:
                sys.exit(f"it has over {_MOST_ARRAYS:,} arrays")
    except MemoryError:
        print("it declares more than it can hold", file=sys.stderr)
        sys.exit(TOO_LARGE)
    with zipfile.ZipFile(sys.stdout.buffer, "w") as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def _limit_resources(most: int) -> None:
    with suppress(ImportError):  # Windows has no such limits
        import resource

        for kind, limit in (
            (resource.RLIMIT_CORE, 0),
            (resource.RLIMIT_CPU, _BASE_SECONDS + most // _BYTES_PER_SECOND),
            (resource.RLIMIT_DATA, _BASE_MEMORY + _MEMORY_PER_BYTE * most),
        ):
            with suppress(ValueError, OSError, OverflowError):  # a lower limit is set already
                resource.setrlimit(kind, (limit, limit))


def _sparse(name: str, shape: Any, data: Any, indices: Any, indptr: Any) -> Named:
    pieces = {"shape": shape, "data": data, "indices": indices, "indptr": indptr, "format": "csc"}
    return ((f"{name}.{key}", np.asarray(piece)) for key, piece in pieces.items())


def _from_classic() -> Named:
    import scipy.io

    for name, value in scipy.io.loadmat(sys.stdin.buffer).items():
        if not name.startswith("__"):
            yield from _within(name, value)


def _within(name: str, value: Any) -> Named:
    if hasattr(value, "tocsc"):
        value = value.tocsc()
        yield from _sparse(name, value.shape, value.data, value.indices, value.indptr)
    elif type(value) is not np.ndarray:  # a function, or an object of MATLAB's own
        return
    elif value.dtype.kind in _NUMERIC_KINDS:
        if value.size > 1:
            yield name, value
    elif value.dtype.names:
        for place, record in enumerate(value.ravel("F"), 1):
            for field in value.dtype.names:
                yield from _within(
                    name + f"({place})" * (value.size > 1) + f".{field}", record[field]
                )
    elif value.dtype.kind == "O":
        for place, cell in enumerate(value.ravel("F"), 1):
            yield from _within(f"{name}{{{place}}}", cell)


def _from_hdf5(most: int) -> Named:
    import h5py

    def content(item: Any) -> Any:
        if item.is_virtual or item.external:
            sys.exit("it keeps its data in other files")
        if item.nbytes > most:
            raise MemoryError
        return item[()]

    def own(group: Any) -> dict[str, Any]:
        """The members, without the links that could lead to other files."""
        links = {key: group.get(key, getlink=True) for key in group if key[0] != "#"}
        return {key: group[key] for key, link in links.items() if isinstance(link, h5py.HardLink)}

    def within(name: str, item: Any) -> Named:
        if isinstance(item, h5py.Dataset):
            if h5py.check_ref_dtype(item.dtype):
                for place, cell in enumerate(content(item).ravel(), 1):
                    yield from within(f"{name}{{{place}}}", file[cell])
            elif item.dtype.kind in _NUMERIC_KINDS and item.size > 1:
                is_text = item.attrs.get("MATLAB_class") in (b"char", b"string")
                if not is_text and "MATLAB_empty" not in item.attrs:
                    yield name, content(item).T  # MATLAB stores by columns
        elif "MATLAB_sparse" in item.attrs:
            parts = {key: content(part) for key, part in own(item).items()}
            shape = int(item.attrs["MATLAB_sparse"]), len(parts["jc"]) - 1
            places = (np.asarray(parts.get(key, []), np.int64) for key in ("ir", "jc"))
            yield from _sparse(name, shape, parts.get("data", []), *places)
        else:
            for key, member in own(item).items():
                yield from within(f"{name}.{key}" if name else key, member)

    with h5py.File(sys.stdin.buffer, "r") as file:
        yield from within("", file)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
