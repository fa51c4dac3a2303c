"""The members that are in files: one or several in each, in folders, archives or TU data sets."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from subcensus.errors import InputError
from subcensus.readers.collections.tu import read_tu
from subcensus.readers.collections.union import Union
from subcensus.readers.files.archive import unpack
from subcensus.readers.files.listing import (
    File,
    Listing,
    files_of,
    graph_files,
    left_out_warning,
    plain_name,
    short_names,
    tu_sets,
)
from subcensus.readers.files.read import read_content
from subcensus.readers.files.stream import opened, pieces_of
from subcensus.readers.load import Request
from subcensus.readers.parsed import Parsed
from subcensus.readers.wording import bad_graph, listed, shown

_MOST_NESTED = 2  # archives that are read as collections, one within the other
_LISTS_AS_LABELS = (
    "The file was read as one graph, whose vertices are lists. If its items are graphs, save each "
    "by itself, or in NetworkX's node-link form."
)


@contextmanager
def naming(what: str, name: Hashable) -> Iterator[None]:
    """An error inside says which graph it is about."""
    try:
        yield
    except InputError as error:
        raise named_error(error, f"{what} {shown(name)}") from None


def named_error(error: InputError, subject: str) -> InputError:
    return type(error)(f"In the {subject}: {error}", field=error.field, line=error.line)


class FileReader:
    """A file's graphs are named `file:graph`, or just `graph` if the file is `alone`."""

    def __init__(self, union: Union, request: Request) -> None:
        self._union, self._request = union, request
        self._bytes = 0  # of all files, unpacked

    def add_paths(self, paths: Sequence[Path], name: Hashable | None = None) -> None:
        """With a `name`, they are one source among others."""
        found, left_out = files_of([path.expanduser() for path in paths])
        self._union.warnings += [left_out_warning(left_out)] if left_out else []
        self._add_files([File(own, partial(_pieces, path)) for own, path in found], name, 0)

    def add_file(self, file: File, name: Hashable, alone: bool, depth: int = 0) -> None:
        limits, subject = self._request.reading.limits, PurePosixPath(file.name).name
        with ExitStack() as cleanup:
            with naming("file", file.name):
                content = unpack(file.pieces(), subject, limits, cleanup, depth < _MOST_NESTED)
                files = content.listing and self._chosen(content.listing)
            if files:
                self._add_files(files, None if alone else name, depth + 1)
            else:
                graphs = _GraphsOfFile(self._union, self._request, file.name, name, alone)
                reading = replace(self._request.reading, each=graphs.take)
                graphs.finish(partial(read_content, content, reading))
                self._count(content.stream.size)

    def _chosen(self, listing: Listing) -> list[File]:
        names = [file.name for file in listing.files]
        places, left_out = (range(len(names)), []) if listing.is_chosen else graph_files(names)
        if not places:
            raise bad_graph(
                f"The archive holds no graph file. It holds: {listed(names) or 'nothing'}."
            )
        self._union.warnings += [left_out_warning(left_out)] if left_out else []
        return [listing.files[place] for place in places]

    def _add_files(self, files: list[File], holder: Hashable | None, depth: int) -> None:
        """A TU data set counts as one file, in the place of its first."""
        sets = sorted(tu_sets(plain_name(file.name) for file in files), key=len, reverse=True)
        sources: dict[str | int, list[File]] = {}
        for place, file in enumerate(files):
            own = (one for one in sets if plain_name(file.name).startswith(f"{one}_"))
            sources.setdefault(next(own, place), []).append(file)
        titles = [key if isinstance(key, str) else files[key].name for key in sources]
        alone = holder is None and len(sources) == 1
        for (key, own_files), short in zip(sources.items(), short_names(titles), strict=True):
            name = short if holder is None else holder if len(sources) == 1 else f"{holder}/{short}"
            if isinstance(key, str):
                self._add_tu(key, own_files, name, alone)
            else:
                self.add_file(own_files[0], name, alone, depth)

    def _add_tu(self, stem: str, files: Iterable[File], name: Hashable, alone: bool) -> None:
        by_ending = {plain_name(file.name).removeprefix(stem): file for file in files}

        def load(ending: str) -> bytes | None:
            if (file := by_ending.get(ending)) is None:
                return None
            with ExitStack() as cleanup:
                stream = unpack(
                    file.pieces(), file.name, self._request.reading.limits, cleanup
                ).stream
                content = b"".join(stream)
            self._count(len(content))
            return content

        with naming("TU data set", stem):
            parsed, orders, labels = read_tu(load, by_ending.__contains__, self._request.reading)
            if not orders:
                raise bad_graph("It holds no graphs. Check that its files are whole.")
            types = self._request.settle(parsed)
        numbers = range(1, len(orders) + 1)
        names = numbers if alone else [f"{name}:{number}" for number in numbers]
        self._union.add(names, parsed, types, orders, labels)

    def _count(self, size: int) -> None:
        self._bytes += size
        self._request.reading.limits.check_bytes(self._bytes)


class _GraphsOfFile:
    """It holds each graph back until the next comes, since an only one takes its file's name."""

    def __init__(
        self, union: Union, request: Request, file: str, name: Hashable, alone: bool
    ) -> None:
        self._union, self._request = union, request
        self._file, self._name, self._is_alone = file, name, alone
        self._held: tuple[Parsed, str] | None = None
        self._added = 0

    def take(self, parsed: Parsed, own_name: str) -> None:
        held, self._held = self._held, None
        if held:
            self._add(*held)
        self._held = parsed, own_name

    def finish(self, read: "partial[Parsed]") -> None:
        try:
            last = read()
            held, self._held = self._held, None
            if self._added:
                self._add(last, held[1] if held else "")
            else:
                if last.format == "json" and any(
                    str(one).startswith("[") for one in last.labels[:1]
                ):
                    last.warnings.append(_LISTS_AS_LABELS)
                self._union.add([self._name], last, self._request.settle(last))
        except InputError as error:
            number = self._added + bool(self._held) + 1
            graph = f"graph {number} of the " * (number > 1)
            raise named_error(error, f"{graph}file {shown(self._file)}") from None

    def _add(self, parsed: Parsed, own_name: str) -> None:
        own = own_name or self._added + 1
        name = own if self._is_alone else f"{self._name}:{own}"
        self._union.add([name], parsed, self._request.settle(parsed))
        self._added += 1


def _pieces(path: Path) -> Iterator[bytes]:
    with opened(path) as file:
        yield from pieces_of(file)
