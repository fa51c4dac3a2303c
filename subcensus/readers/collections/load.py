"""`read_graphs`: the one way from files or Python objects to a collection."""

import io
import os
import tempfile
from collections.abc import Hashable, Iterable, Iterator, Sequence, Set
from contextlib import ExitStack
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from subcensus.errors import InputError, SeveralGraphsError
from subcensus.graph.collection import Collection, union_of
from subcensus.graph.graph import Graph
from subcensus.readers.collections.arrays import in_one_layout
from subcensus.readers.collections.files import FileReader, named_error
from subcensus.readers.collections.objects import IgraphRun, add_graph, is_bare_igraph
from subcensus.readers.collections.union import Union
from subcensus.readers.files.archive import spooled
from subcensus.readers.files.listing import File, short_names
from subcensus.readers.files.stream import limited, opened, pieces_of
from subcensus.readers.limits import Limits
from subcensus.readers.load import Request, parse, read_graph, refuse_options
from subcensus.readers.objects import is_graph, is_graph_object
from subcensus.readers.wording import bad_graph, shown

_PATHS, _BYTES = (str, os.PathLike), (bytes, bytearray, memoryview)
_LOOKED_AT = 100  # items, to tell what a list or a mapping holds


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
    files, source = FileReader(gathered, request), _listed_if_paths(source)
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
    """The graph; or, for an input that holds several, their union."""
    if _is_file(source) or isinstance(source, _PATHS):
        return _one_or_many_in_file(source, options)
    if isinstance(source, Iterator):
        first = [*islice(source, 1)]
        source, is_many = chain(first, source), any(is_graph(one) or _exists(one) for one in first)
    else:
        is_many = _holds_graphs(source)
    if not is_many:
        try:
            return read_graph(source, **options)
        except SeveralGraphsError:
            if isinstance(source, Iterator):
                raise  # it cannot be read again
    return union_of(read_graphs(source, **options))


def _one_or_many_in_file(source: Any, options: dict[str, Any]) -> Graph:
    """It may have to be read twice, so a pipe is copied first."""
    with ExitStack() as cleanup:
        if isinstance(source, _PATHS) and _is_pipe(path := Path(os.fsdecode(source))):
            source = cleanup.enter_context(opened(path))
        is_open = not isinstance(source, _PATHS + _BYTES)
        if is_open and not _can_seek(source):
            options = {
                **options,
                "filename": options.get("filename") or str(getattr(source, "name", "")),
            }
            limits = Limits.of(options.get("max_edges"), options.get("max_bytes"))
            source = spooled(limited(pieces_of(source), limits), cleanup)
        start = source.tell() if is_open else 0
        try:
            return read_graph(source, **options)
        except SeveralGraphsError:
            if is_open:
                source.seek(start)
        return union_of(read_graphs(source, **options))


def _is_pipe(path: Path) -> bool:
    return _exists(path) and not (path.is_file() or path.is_dir())


def _can_seek(file: Any) -> bool:
    """A packed file says that it can even where what lies under it cannot."""
    return isinstance(file, io.BytesIO | tempfile.SpooledTemporaryFile) or (
        isinstance(file, io.BufferedReader | io.BufferedRandom) and file.seekable()
    )


def _holds_graphs(source: Any) -> bool:
    """Whether it is a collection that `read_graph` would not know for one."""
    if isinstance(source, Collection) or getattr(source, "ndim", 0) == 3:
        return True
    if not isinstance(source, list | tuple | dict):
        return False
    items = source.values() if isinstance(source, dict) else source
    if all(isinstance(item, _PATHS) for item in items):
        return any(map(_exists, islice(items, _LOOKED_AT)))
    if not isinstance(source, dict) or any(isinstance(key, tuple) for key in source):
        return False
    # Neighbours with weights are pairs too, but some of those are keys.
    lists = [*islice(items, _LOOKED_AT)]
    edges = [edge for one in lists if isinstance(one, list) for edge in one[:_LOOKED_AT]]
    are_edges = all(isinstance(edge, list | tuple) and len(edge) > 1 for edge in edges)
    if not (edges and are_edges and all(isinstance(one, list) for one in lists)):
        return False
    return not any(isinstance(edge[0], Hashable) and edge[0] in source for edge in edges)


def _exists(item: Any) -> bool:
    """Whether it is the path of something, and so no label or edge."""
    return isinstance(item, _PATHS) and os.path.exists(item)  # noqa: PTH110 (it never raises)


def _is_file(source: Any) -> bool:
    is_open = callable(getattr(source, "read", None)) and not is_graph_object(source)
    return is_open or isinstance(source, _BYTES)


def _pieces(source: Any) -> Iterator[bytes]:
    return pieces_of(io.BytesIO(source) if isinstance(source, _BYTES) else source)


def _listed_if_paths(source: Any) -> Any:
    """Files are named by how their paths differ, so a generator of them is needed whole."""
    if getattr(source, "ndim", 0) == 1 and not hasattr(source, "items"):
        return [*source]
    if not isinstance(source, Iterator) or _is_file(source):
        return source
    first = [*islice(source, 1)]
    return [*first, *source] if first and isinstance(first[0], _PATHS) else chain(first, source)


def _paths_of(source: Any) -> list[Path]:
    """Empty unless it is a path, or holds nothing but paths."""
    given = [source] if isinstance(source, _PATHS) else source
    if isinstance(given, Sequence | Set) and all(isinstance(one, _PATHS) for one in given):
        paths = [Path(os.fsdecode(one)) for one in given]
        return sorted(paths) if isinstance(given, Set) else paths
    return []


def _items_of(source: Any) -> Iterable[tuple[Hashable | None, Any]]:
    """Each with its name, if it has one. One graph is a collection of one."""
    if hasattr(type(source), "ngroups"):  # the groups of a data frame
        return iter(source)
    if getattr(source, "ndim", 0) != 3 and is_graph_object(source):
        return [(None, source)]
    if getattr(source, "ndim", 0) == 3 and source.shape[0] == source.shape[1] != source.shape[2]:
        source = source.transpose(2, 0, 1)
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
    run = IgraphRun(union)
    asks_nothing = not (request.checked or request.table or request.reading.format)
    for place, (key, item, reading) in enumerate(in_one_layout(items, request.reading)):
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
                _add_object(union, request._replace(reading=reading), name, item)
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
    try:
        parsed = parse(item, None, request.reading)
    except SeveralGraphsError:
        raise bad_graph(
            "It holds several graphs, or a graph beside its name or class. Give only the graphs, "
            "as a list or by name."
        ) from None
    union.add([name], parsed, request.settle(parsed))
