"""NumPy's .npy and .npz: which array holds the graph. It is handed on as the object that it is."""

import math
import re
import zipfile
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from subcensus.readers.files.effort import Effort
from subcensus.readers.files.parts import Part, check_only_part, one_graph
from subcensus.readers.files.recognise import as_table
from subcensus.readers.files.stored_arrays import Stored, load_array, stored_in
from subcensus.readers.files.stream import Stream
from subcensus.readers.objects import read_columns_named, read_object
from subcensus.readers.parsed import Parsed, two_sides
from subcensus.readers.reading import Reading
from subcensus.readers.tables.names import named_ends
from subcensus.readers.types.values import column_of
from subcensus.readers.types.vertices import in_order
from subcensus.readers.wording import bad_graph, listed, shown

_STEPS_PER_ARRAY = 100
_EDGE_ATTRIBUTES = re.compile(r"(?i)edge_?(attr|feat)")
_GRAPH_NAME = re.compile(
    r"(?i)(.*\.)?(A|W|G|CIJ|adj.*|net|network|graph|edges|edge_?(index|list)|links)"
)
_ONLY = "Only {} read from the file, and not {}. To read another, set the option part to its name."


def read_npy(data: Stream, reading: Reading) -> Parsed:
    return one_graph(_arrays_in_turn(data, reading), reading)


def read_npz(archive: zipfile.ZipFile, reading: Reading, first_label: int = 0) -> Parsed:
    arrays = stored_in(archive, reading.limits)
    offered = [name for name, array in arrays.items() if _is_vector(array)]
    # A vector of types is no column of the edges, though it may be as long as they are.
    types = arrays.pop(reading.vertex_types) if reading.vertex_types in offered else None
    parsed = _read_arrays(arrays, reading, first_label)
    parsed.vertex_attributes = offered
    if types:
        parsed.typing = in_order(parsed, column_of(types.load().ravel()))
    return parsed


def _read_arrays(arrays: Mapping[str, Stored], reading: Reading, first_label: int) -> Parsed:
    vectors = {name: array for name, array in arrays.items() if _is_vector(array)}
    matrices = {name: array for name, array in arrays.items() if _could_be_graph(array)}
    if reading.part is None and len(vectors) > 1 and (named_ends([*vectors]) or not matrices):
        parsed = _read_vectors(vectors, reading)
        if squares := [name for name, array in matrices.items() if _is_square(array)]:
            parsed.warnings.append(_ONLY.format("the vectors were", listed(squares)))
        return parsed
    if not matrices:
        for array in arrays.values():
            array.load()  # a pickle is named as one
        raise bad_graph(
            f"The file's arrays ({listed(arrays) or 'none'}) hold no matrix or list of edges. "
            "Save the adjacency matrix, as sparse or as an array of numbers."
        )
    chosen = _likeliest(matrices) if reading.part is None else [*matrices]
    if reading.each and len(squares := [n for n, one in matrices.items() if _is_square(one)]) > 1:
        chosen = squares
    graphs = (p for name in chosen for p in _parts(name, matrices[name], reading, first_label))
    only = matrices[chosen[0]]
    paired = len(chosen) == 1 and len(only.shape) == 2 and 2 in only.shape and not only.is_sparse
    if (
        paired
        and vectors
        and reading.needs_weights
        and not (reading.part or reading.format == "matrix")
    ):
        parsed = _with_weights(only, vectors, reading)
    else:
        parsed = one_graph(graphs, reading)
    if reading.part is None and len(chosen) == 1 < len(matrices):
        _tell_of_others(parsed, chosen[0], matrices)
    return parsed


def _arrays_in_turn(data: Stream, reading: Reading) -> Iterator[Part]:
    """Several arrays may have been saved to one open file."""
    effort = Effort(reading.limits)
    while data.peek(1):
        effort.spend(_STEPS_PER_ARRAY)
        array = load_array(data, reading.limits)
        yield from _parts("", Stored(array.shape, partial(np.asarray, array)), reading, 0)


def _parts(name: str, array: Stored, reading: Reading, first_label: int) -> Iterator[Part]:
    """The array, or each matrix of a stack."""

    def read(index: Any) -> Parsed:
        value = array.load() if index is None else array.load()[index]
        parsed = read_object(value, as_table(reading))
        return _counted_from(first_label, parsed, value.shape)

    axis = _stack_axis(array.shape)
    if axis is None:
        yield Part(partial(read, None), name)
        return
    for layer in Effort(reading.limits).each(range(array.shape[axis])):
        index = (layer,) if axis == 0 else (..., layer)
        yield Part(partial(read, index), name and f"{name} {layer + 1}")


def _stack_axis(shape: tuple[int, ...]) -> int | None:
    if len(shape) != 3:
        return None
    return 0 if shape[1] == shape[2] else 2 if shape[0] == shape[1] else None


def _is_vector(array: Stored) -> bool:
    plain = not (array.is_table or array.is_sparse)
    return plain and 0 < len(array.shape) < 3 and math.prod(array.shape) in array.shape


def _could_be_graph(array: Stored) -> bool:
    flat = len(array.shape) == 2 and min(array.shape) > 1
    return flat or array.is_table or array.is_sparse or _stack_axis(array.shape) is not None


def _is_square(array: Stored) -> bool:
    return len(array.shape) > 1 and array.shape[1] in (array.shape[0], *array.shape[2:])


def _likeliest(matrices: Mapping[str, Stored]) -> list[str]:
    """The one with a graph's usual name, or else the square one. If there are several, all."""
    named = [name for name in matrices if _GRAPH_NAME.fullmatch(name)]
    best = named or [name for name, array in matrices.items() if _is_square(array)]
    return best if len(best) == 1 and len(matrices[best[0]].shape) < 3 else [*matrices]


def _tell_of_others(parsed: Parsed, name: str, matrices: Mapping[str, Stored]) -> None:
    others = {other: array for other, array in matrices.items() if other != name}
    # Beside a graph's usual name, a narrow array is more likely its vertices' features.
    named = _GRAPH_NAME.fullmatch(name)
    rival = any(
        _is_square(array)
        or ("edge" in other.lower() if named else min(array.shape, default=0) <= 3)
        for other, array in others.items()
        if not _EDGE_ATTRIBUTES.search(other)
    )
    (parsed.warnings if rival else parsed.notes).append(
        _ONLY.format(f"{shown(name)} was", listed(others))
    )


def _with_weights(edges: Stored, vectors: Mapping[str, Stored], reading: Reading) -> Parsed:
    """Pairs of ends, whose weights are in one of the vectors beside them."""
    ends = edges.load() if edges.shape[1] != 2 else edges.load().T
    fitting = {name: array for name, array in vectors.items() if len(ends[0]) in array.shape}
    columns = [*ends, *(array.load().ravel() for array in fitting.values())]
    return read_columns_named(["source", "target", *fitting], columns, as_table(reading))


def _read_vectors(vectors: Mapping[str, Stored], reading: Reading) -> Parsed:
    """Arrays of one length, such as source, target and weight, are the columns of a table."""
    check_only_part(reading)
    lengths = [math.prod(array.shape) for array in vectors.values()]
    length = lengths[(named_ends([*vectors]) or (lengths.index(max(lengths)),))[0]]
    names = [name for name, size in zip(vectors, lengths, strict=True) if size == length]
    columns = [vectors[name].load().ravel() for name in names]
    return read_columns_named(names, columns, as_table(reading))


def _counted_from(first: int, parsed: Parsed, shape: tuple[int, ...]) -> Parsed:
    """Number the rows and columns of a matrix from `first`."""
    if not first or parsed.format not in ("matrix", "scipy") or len(shape) != 2:
        return parsed
    rows, columns = (range(first, first + size) for size in shape)
    if parsed.two_mode and len(parsed.labels) == len(rows) + len(columns):
        parsed.labels = two_sides(parsed.end_names, (rows, columns))
        parsed.notes = [note for note in parsed.notes if "'row 0'" not in note]
    elif [*parsed.labels] == [*range(len(rows))]:
        parsed.labels = rows
    return parsed
