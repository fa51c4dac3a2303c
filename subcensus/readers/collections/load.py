"""`read_graphs`: the one way from files or Python objects to a collection."""

import io
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from subcensus.errors import InputError, SeveralGraphsError
from subcensus.graph.collection import Collection, union_of
from subcensus.graph.graph import Graph
from subcensus.readers.collections.files import FileReader, named_error
from subcensus.readers.collections.objects import IgraphRun, add_graph, is_bare_igraph
from subcensus.readers.collections.union import Union
from subcensus.readers.files.listing import File, short_names
from subcensus.readers.files.stream import pieces_of
from subcensus.readers.load import Request, parse, read_graph, refuse_options
from subcensus.readers.objects import is_graph, is_graph_object
from subcensus.readers.wording import bad_graph, shown

_PATHS, _BYTES = (str, os.PathLike), (bytes, bytearray, memoryview)


def read_graphs(
    source: Any,
    *,
    directed: bool | None = None,
    format: str | None = None,
    columns: Sequence[str | int] | str | None = None,
    header: bool | None = None,
    vertex_types: Any = None,
    type_column: str | int | None = None,
    edge_types: str | None = None,
    signs: str | None = None,
    two_mode: bool | None = None,
    weight: str | int | None = None,
    min_weight: float | None = None,
    ignore_case: bool | None = None,
    part: str | int | None = None,
    filename: str | None = None,
    max_edges: int | None = None,
    max_bytes: int | None = None,
) -> Collection:
    """Read many graphs, for `features`, `orbits` or `compare`.

    `source` is a folder, an archive, a TU data set, or a file of one or several graphs; or a
    sequence or a mapping of whatever `read_graph` takes. The options are those of `read_graph`,
    and apply to every graph. The limits apply to all of them together.

    >>> graphs = read_graphs({"path": [(0, 1), (1, 2)], "empty": []})
    >>> graphs.names, graphs[0].edges
    (['path', 'empty'], 2)

    Raises:
        InputError: a graph, which the message names, cannot be read; or the graphs differ in
            direction, or in whether they have types.
    """
    options = dict(locals())
    del options["source"], options["filename"]
    request = Request.of(**options)
    refuse_options(request.beside, "it has values for one graph. Name a column or an attribute")
    if isinstance(source, Collection):
        return Collection(request.apply_to(union_of(source)))
    gathered = Union(request.reading.limits, request.directed)
    files = FileReader(gathered, request)
    if _is_file(source):
        name = filename or str(getattr(source, "name", "")) or "-"
        files.add_file(File(name, partial(_pieces, source)), short_names([name])[0], alone=True)
    elif paths := _paths_of(source):
        files.add_paths(paths)
    else:
        _add_objects(gathered, files, request, _items_of(source))
    return Collection(gathered.build())


def read_named(graphs: Iterable[tuple[Hashable, Graph]]) -> Collection:
    """From graphs that have been read, whose names need not differ."""
    request = Request.of()
    gathered = Union(request.reading.limits, None)
    _add_objects(gathered, FileReader(gathered, request), request, graphs)
    return Collection(gathered.build())


def read_one_or_many(source: Any, **options: Any) -> Graph:
    """The graph; or, for an input of several that `read_graph` would refuse, their union."""
    if isinstance(source, Iterator) and not _is_file(source):
        first = [*islice(source, 1)]
        source, is_many = (
            chain(first, source),
            any(is_graph(one) or _is_a_file(one) for one in first),
        )
    else:
        items = source.values() if isinstance(source, Mapping) else source
        has_files = (
            isinstance(source, list | tuple | dict) and source and all(map(_is_a_file, items))
        )
        is_many = (
            bool(has_files) or isinstance(source, Collection) or getattr(source, "ndim", 0) == 3
        )
    if not is_many:
        can_seek = hasattr(source, "seekable") and source.seekable()
        start = source.tell() if can_seek else 0
        try:
            return read_graph(source, **options)
        except SeveralGraphsError:
            if can_seek:
                source.seek(start)
            elif isinstance(source, Iterator) or hasattr(source, "seekable"):
                raise  # it cannot be read again
    return union_of(read_graphs(source, **options))


def _is_a_file(item: Any) -> bool:
    """Whether it is the path of one, and so no label or edge."""
    return isinstance(item, _PATHS) and os.path.isfile(item)  # noqa: PTH113 (it never raises)


def _is_file(source: Any) -> bool:
    is_open = callable(getattr(source, "read", None)) and not is_graph_object(source)
    return is_open or isinstance(source, _BYTES)


def _pieces(source: Any) -> Iterator[bytes]:
    return pieces_of(io.BytesIO(source) if isinstance(source, _BYTES) else source)


def _paths_of(source: Any) -> list[Path]:
    """Empty unless it is a path, or holds nothing but paths."""
    given = [source] if isinstance(source, _PATHS) else source
    if isinstance(given, Sequence | Set) and all(isinstance(one, _PATHS) for one in given):
        paths = [Path(os.fsdecode(one)) for one in given]
        return sorted(paths) if isinstance(given, Set) else paths
    return []


def _items_of(source: Any) -> Iterable[tuple[Hashable | None, Any]]:
    """Each with its name, if it has one. One graph is a collection of one."""
    if getattr(source, "ndim", 0) != 3 and is_graph_object(source):
        return [(None, source)]
    if callable(getattr(source, "items", None)):
        return source.items()
    if not isinstance(source, Iterable):
        raise bad_graph(
            f"A value of type {type(source).__name__} holds no graphs. Give a folder, files, or a "
            "list or a mapping of graphs."
        )
    return ((None, item) for item in source)


def _add_objects(
    union: Union, files: FileReader, request: Request, items: Iterable[tuple[Hashable | None, Any]]
) -> None:
    reading, run = request.reading, IgraphRun(union)
    asks_nothing = not (request.checked or request.table or reading.format)
    for place, (key, item) in enumerate(items):
        name = place if key is None else key
        if asks_nothing and is_bare_igraph(item):
            run.add(name, item)
            continue
        run.flush()
        if isinstance(item, _PATHS):
            path = Path(os.fsdecode(item))
            files.add_paths([path], short_names([path.name])[0] if key is None else key)
        elif _is_file(item):
            files.add_file(
                File(str(getattr(item, "name", name)), partial(_pieces, item)), name, False
            )
        else:
            try:
                _add_object(union, request, name, item)
            except InputError as error:
                raise named_error(error, f"graph {shown(name)}") from None
    run.flush()


def _add_object(union: Union, request: Request, name: Hashable, item: Any) -> None:
    if isinstance(item, Graph):
        if item.members:
            raise bad_graph("It is a collection itself. Give each of its graphs.")
        add_graph(union, name, request.apply_to(item))
        return
    if (
        isinstance(item, list | tuple)
        and item
        and all(isinstance(x, str | int | float) for x in item)
    ):
        raise bad_graph(
            f"It is {shown(item)}, which is an edge and no graph. For a collection of one graph, "
            "put its edges in a further list."
        )
    parsed = parse(item, None, request.reading)
    union.add([name], parsed, request.settle(parsed))
