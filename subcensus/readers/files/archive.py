"""From a file to the one graph inside its layers of compression and archives.

Nothing is extracted: an archive is copied to a nameless temporary file, since its index may come
last, and the chosen member is read from there. Links are never followed.
"""

import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath
from typing import IO, Any

from subcensus.errors import InputError, SeveralGraphsError, TooLargeError
from subcensus.readers.files.compression import compression_of, decompressed
from subcensus.readers.files.listing import (
    CHOSEN,
    NOT_A_GRAPH,
    PACKED_SUFFIX,
    SIGNS,
    File,
    Listing,
    plain_name,
)
from subcensus.readers.files.stream import PIECE, Stream, limited, pieces_of
from subcensus.readers.limits import MAX_PIECE, Limits
from subcensus.readers.wording import CUT_OFF, bad_graph, listed, shown

_MAX_LAYERS = 4
_MAX_MEMBERS = 1000
_MAX_OF_MANY = 1_000_000
_MAX_TAR_HEADER = 8192
_TAR_MAGIC = slice(257, 263)

_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, OSError),
    *(ValueError, OverflowError, IndexError, RuntimeError),
)
PICKLED = (
    "The file {}, which is never opened, since it could run any code. If you trust it, load it in "
    "Python and pass the graph, or save that as GraphML, as an edge list or as an array of numbers."
)


@dataclass
class Content:
    """A file without its wrappings: its bytes in `stream`, or else a `workbook` or `arrays`."""

    stream: Stream
    name: str
    workbook: zipfile.ZipFile | None = None
    arrays: zipfile.ZipFile | None = None  # NumPy's .npz
    listing: Listing | None = None  # an archive's files, if it is read as a collection
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def unpack(
    pieces: Iterable[bytes], name: str, limits: Limits, cleanup: ExitStack, many: bool = False
) -> Content:
    """With `many`, it stops at the first archive, and gives that one's `listing`."""
    content, most = Content(limited(pieces, limits), name), _MAX_OF_MANY if many else _MAX_MEMBERS
    for _ in range(_MAX_LAYERS + 1):
        head = content.stream.peek(tarfile.BLOCKSIZE)
        if head[_TAR_MAGIC] in (b"ustar\0", b"ustar ") and b"\0" in head:
            listing = _tar_files(spooled(content.stream, cleanup), most)
        elif kind := compression_of(head):
            content.stream = limited(decompressed(kind, content.stream), limits)
            content.name = PACKED_SUFFIX.sub("", content.name)
            continue
        elif head.startswith((b"PK\3\4", b"PK\5\6")):
            archive = _open_zip(spooled(content.stream, cleanup), most)
            if "xl/workbook.xml" in archive.namelist():
                content.workbook = archive
                return content
            if archive.namelist() and all(name.endswith(".npy") for name in archive.namelist()):
                content.arrays = archive
                return content
            listing = _zip_files(archive, limits)
        else:
            return content
        if many:
            content.listing = listing
            return content
        chosen = listing.files[_choose([file.name for file in listing.files], content)]
        content.stream = limited(chosen.pieces(), limits)
    raise bad_graph(f"The file is packed more than {_MAX_LAYERS} layers deep. Unpack it first.")


def zip_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    if member.flag_bits & 1:
        raise bad_graph("The zip archive needs a password. Unpack it first.")
    # zipfile unpacks the other methods without a bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise bad_graph(
            "The zip archive is packed by a method other than Deflate. Unpack it first."
        )
    with _damage_explained("zip"), archive.open(member) as file:
        yield from pieces_of(file)


@contextmanager
def _damage_explained(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise bad_graph(f"The {kind} archive is damaged ({shown(str(error))}). {CUT_OFF}") from None


class _ShortReads:
    """A file that refuses a long read, which is how an archive's index would claim memory."""

    def __init__(self, file: IO[bytes], longest: int) -> None:
        self._file, self._longest = file, longest
        self.seek, self.tell, self.seekable = file.seek, file.tell, lambda: True

    def read(self, size: int = -1) -> bytes:
        data = self._file.read(size if 0 <= size <= self._longest else self._longest + 1)
        if len(data) > self._longest:
            raise ValueError("its index is too long")
        return data


def spooled(stream: Stream, cleanup: ExitStack) -> IO[bytes]:
    file = cleanup.enter_context(tempfile.SpooledTemporaryFile(MAX_PIECE))  # noqa: SIM115
    for piece in stream:
        file.write(piece)
    file.seek(0)
    return file


def _open_zip(file: IO[bytes], most: int) -> zipfile.ZipFile:
    guarded: Any = _ShortReads(file, MAX_PIECE)
    with _damage_explained("zip"):
        archive = zipfile.ZipFile(guarded)
    _check_members(len(archive.infolist()), most)
    return archive


def _zip_files(archive: zipfile.ZipFile, limits: Limits) -> Listing:
    def pieces(member: zipfile.ZipInfo) -> Iterator[bytes]:
        limits.check_bytes(member.file_size)
        return zip_member(archive, member)

    if "[Content_Types].xml" in archive.namelist() or "mimetype" in archive.namelist():
        raise bad_graph(
            "This is an office document but no .xlsx workbook. Save it as CSV or .xlsx."
        )
    if any(name.endswith("/data.pkl") for name in archive.namelist()):
        raise bad_graph(PICKLED.format("was saved by PyTorch, as a pickle"))
    files = [m for m in archive.infolist() if not m.filename.endswith("/") and not _is_link(m)]
    return Listing([File(member.filename, partial(pieces, member)) for member in files])


def _is_link(member: zipfile.ZipInfo) -> bool:
    return member.external_attr >> 28 == 0o12


def _tar_files(file: IO[bytes], most: int) -> Listing:
    def pieces(start: int, size: int) -> Iterator[bytes]:
        file.seek(start)
        return (file.read(min(left, PIECE)) for left in range(size, 0, -PIECE))

    guarded: Any = _ShortReads(file, _MAX_TAR_HEADER)
    files = []
    with _damage_explained("tar"), tarfile.open(fileobj=guarded, mode="r:") as archive:
        for count, member in enumerate(archive, 1):
            _check_members(count, most)
            if member.isreg() and not member.issparse():
                files.append(File(member.name, partial(pieces, member.offset_data, member.size)))
        # tarfile takes a missing or damaged header for the end.
        file.seek(archive.offset)
        if file.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise EOFError("its end mark is missing")
    return Listing(files, is_chosen=CHOSEN in archive.pax_headers)


def _check_members(count: int, most: int) -> None:
    if count > most:
        remedy = f"Give the graph by itself. {SeveralGraphsError.REMEDY}"
        error: type[InputError] = SeveralGraphsError
        if most == _MAX_OF_MANY:
            error, remedy = (
                TooLargeError,
                "Save the graphs in one file, as graph6 or a TU data set.",
            )
        raise error(f"The archive holds over {most:,} files. {remedy}", field="graph")


def _choose(names: list[str], content: Content) -> int:
    """The place of the graph among an archive's files."""
    plain = [*map(plain_name, names)]
    candidates = [place for place, name in enumerate(plain) if not NOT_A_GRAPH.search(name)]
    if not candidates:
        raise bad_graph(f"The archive holds no graph file. It holds: {listed(names) or 'nothing'}.")
    signed = ([p for p in candidates if re.search(s, plain[p], re.IGNORECASE)] for s in SIGNS)
    chosen = next(filter(None, signed), candidates)
    if len(chosen) > 1:
        raise SeveralGraphsError(
            "The archive holds several files that could be the graph: "
            f"{listed(names[place] for place in chosen)}. Unpack it and give one of them. "
            + SeveralGraphsError.REMEDY,
            field="graph",
        )
    name = names[chosen[0]]
    content.name = PurePosixPath(name).name
    content.notes.append(f"Read {shown(name)} from the archive.")
    if others := [names[place] for place in candidates if place != chosen[0]]:
        content.warnings.append(
            f"Only {shown(name)} was read from the archive, and not {listed(others)}. "
            "To read another file, unpack it."
        )
    return chosen[0]
