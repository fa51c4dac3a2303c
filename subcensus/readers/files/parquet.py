"""Parquet, whose columns are handed on as a table."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.readers.files.archive import spooled
from subcensus.readers.files.binary import optional_library
from subcensus.readers.files.effort import check_cells
from subcensus.readers.files.recognise import as_table
from subcensus.readers.files.stream import Stream
from subcensus.readers.limits import MAX_PIECE, Limits
from subcensus.readers.objects import read_columns_named
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import CUT_OFF, bad_graph, listed, shown

_UNNAMED_INDEX = "__index_level_"
_MOST_HEADER_ITEMS = 1_000_000


def read_parquet(data: Stream, reading: Reading) -> Parsed:
    headings, columns, nested = parquet_columns(data, reading.limits)
    parsed = read_columns_named(headings, columns, as_table(reading))
    if nested:
        parsed.notes.append(f"Columns of lists or structures were ignored: {listed(nested)}.")
    return parsed


def parquet_columns(data: Stream, limits: Limits) -> tuple[list[str], list[Array], list[str]]:
    """The headings, their columns, and the names of the nested columns, which are left out."""
    arrow = optional_library("pyarrow", "parquet", "Parquet")
    parquet = optional_library("pyarrow.parquet", "parquet", "Parquet")
    with ExitStack() as cleanup:
        source = spooled(data, cleanup)
        with _explained(arrow):
            metadata = parquet.ParquetFile(
                source,
                thrift_string_size_limit=MAX_PIECE,
                thrift_container_size_limit=_MOST_HEADER_ITEMS,
            ).metadata
            schema = metadata.schema.to_arrow_schema()
            nested = [field.name for field in schema if arrow.types.is_nested(field.type)]
            names = _index_first([name for name in schema.names if name not in nested], schema)
            _check_size(metadata, len(names), limits)
            # As dictionaries, a long text that many rows share is held once.
            file = parquet.ParquetFile(source, metadata=metadata, read_dictionary=names)
            columns = _columns(file, names, limits)
    return ["" if name.startswith(_UNNAMED_INDEX) else name for name in names], columns, nested


@contextmanager
def _explained(arrow: Any) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        arrow.ArrowException,
        OSError,
        ValueError,
        LookupError,
        TypeError,
        OverflowError,
    ) as error:
        raise bad_graph(f"The Parquet file is damaged ({shown(str(error))}). {CUT_OFF}") from None


def _index_first(names: list[str], schema: Any) -> list[str]:
    """pandas stores a frame's index last, where a file of text has it first."""
    by_pandas = schema.pandas_metadata
    index = by_pandas.get("index_columns", []) if isinstance(by_pandas, dict) else []
    return sorted(names, key=lambda name: name not in index)


def _check_size(metadata: Any, width: int, limits: Limits) -> None:
    groups = [metadata.row_group(place) for place in range(metadata.num_row_groups)]
    rows = sum(group.num_rows for group in groups)
    limits.check_edges(rows)
    check_cells(rows * width, limits)
    limits.check_bytes(sum(group.total_byte_size for group in groups))


def _columns(file: Any, names: list[str], limits: Limits) -> list[Array]:
    pieces: list[list[Array]] = [[] for _ in names]
    size = 0
    for group in range(file.num_row_groups):
        table = file.read_row_group(group, names, use_threads=False)
        table.validate(full=True)
        for column, name in zip(pieces, names, strict=True):
            for chunk in table.column(name).chunks:
                if hasattr(chunk, "dictionary"):
                    limits.check_bytes(size := size + chunk.dictionary.nbytes)
                column.append(_array(chunk))
    return [np.concatenate(column) if column else np.empty(0) for column in pieces]


def _array(chunk: Any) -> Array:
    """The values, with None for each that is missing. Integers never pass through floats."""
    if hasattr(chunk, "dictionary"):
        values = [
            value.decode(errors="replace") if isinstance(value, bytes) else value
            for value in chunk.dictionary.to_pylist()
        ]
        places = chunk.indices.cast("int64").fill_null(len(values)).to_numpy()
        return np.array([*values, None], object)[places]
    if chunk.null_count and "int" in str(chunk.type):
        return np.array(chunk.to_pylist(), object)
    return chunk.to_numpy(zero_copy_only=False)
