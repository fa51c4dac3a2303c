"""The files of a folder or an archive, and which of them hold graphs.

The command lists files for a server too, so this loads nothing from outside the standard library.
"""

import os
import re
import tarfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from subcensus.errors import InputError

PACKED_SUFFIX = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)
NOT_A_GRAPH = re.compile(
    r"(^|/)(__MACOSX/.*|\.[^/]*|(read_?me|licen[cs]e|copying|citation)[^/]*|(meta|ent)\.[^/]*"
    r"|thumbs\.db|[^/]*\.(md|pdf|html?|png|jpe?g|svg|bib|docx?|clu|vec))$",
    re.IGNORECASE,
)
# Among several files, the signs of the one that holds the edges, surest first.
SIGNS = (
    r"(^|/)out\.[^/]+$",
    r"(^|/)([^/]+)/\2\.mtx$",
    r"\.(mtx|net|paj|gml|graphml|gexf|sif|graph|metis|col|clq|gr|gw|dot|gv|edges|edgelist)$",
    r"\.([gsd]6|cx2?|xgmml|dl)$",
    r"(edge|link)[^/]*$",
)
CHOSEN = "SUBCENSUS.chosen"  # in the header of a tar archive whose files are all wanted, in order
TU_EDGES, TU_INDICATOR = "_A.txt", "_graph_indicator.txt"

_LONGEST_NAME = 512
# These are passed over in silence. Most of what `NOT_A_GRAPH` matches could be one of many graphs.
_SURELY_NO_GRAPH = re.compile(
    r"(^|/)(__MACOSX/.*|\.[^/.].*|(read_?me|licen[cs]e|copying)(\.[^/]*)?|thumbs\.db|desktop\.ini"
    r"|[^/]*\.(md|pdf|html?|png|jpe?g|svg|bib|cff|docx?))$",
    re.IGNORECASE,
)
# A table about the graphs or their vertices would read well as a list of edges.
_SIDE_TABLE = re.compile(
    r"(^|/)(index|citation|targets?|classes|metadata|nodes|nodelist|vertices"
    r"|([^/]*[_.-])?(labels?|features|attributes)([_-][^/.]*)?)(\.(csv|tsv|txt|npy))?$"
    r"|(^|/)y([_-](train|test|val))?\.(csv|npy)$|\.(clu|vec)$",
    re.IGNORECASE,
)
_OWN_ANSWER = re.compile(rb'^graph(,exact|_index,graph),|\n  "stop_reason": ')
_HEAD = 4096  # bytes, in which an answer of ours shows


class File(NamedTuple):
    name: str
    pieces: Callable[[], Iterator[bytes]]


class Listing(NamedTuple):
    files: list[File]
    is_chosen: bool = False


def plain_name(name: str) -> str:
    return PACKED_SUFFIX.sub("", name[-_LONGEST_NAME:].replace("\\", "/"))


def by_number(name: str) -> str:
    """A key that puts `2.txt` before `10.txt`."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name) + name


def graph_files(names: Sequence[str]) -> tuple[list[int], list[str]]:
    """The places of the files to read, in order, and the names of those left out in doubt."""
    plain = [*map(plain_name, names)]
    places = sorted(range(len(names)), key=lambda place: by_number(plain[place]))
    places = [place for place in places if not _SURELY_NO_GRAPH.search(plain[place])]
    all_names = {*plain}
    if sets := tuple(f"{one}_" for one in tu_sets(plain[place] for place in places)):
        chosen = {place for place in places if plain[place].startswith(sets)}
    else:
        chosen = {p for p in places if _is_main_file(plain[p], all_names)}
        taken = {_folder(plain[place]) for place in chosen}
        places = [
            p for p in places if _folder(plain[p]) not in taken or not NOT_A_GRAPH.search(plain[p])
        ]
        others = (place for place in places if _folder(plain[place]) not in taken)
        chosen |= {place for place in others if not _is_side_table(plain[place], all_names)}
    return [p for p in places if p in chosen], [names[p] for p in places if p not in chosen]


def _is_main_file(name: str, all_names: set[str]) -> bool:
    """Whether it has the edges of a KONECT or SuiteSparse data set, which fills its folder."""
    folder, slash, own = name.rpartition("/")
    if own.startswith("out."):
        return any(
            folder + slash + own.replace("out", one, 1) in all_names for one in ("meta", "README")
        )
    return own == f"{folder.rpartition('/')[2]}.mtx"


def _is_side_table(name: str, all_names: set[str]) -> bool:
    beside_edges = "edges".join(name.rsplit("nodes", 1))
    return bool(_SIDE_TABLE.search(name)) or (beside_edges != name and beside_edges in all_names)


def tu_sets(names: Iterable[str]) -> list[str]:
    """What the names of each TU data set's files begin with."""
    return [name.removesuffix(TU_INDICATOR) for name in names if name.endswith(TU_INDICATOR)]


def _folder(name: str) -> str:
    return name.rpartition("/")[0]


def short_names(names: Sequence[str]) -> list[str]:
    """Without their suffixes and folders, as far as they then still differ."""
    paths = [PurePosixPath(plain_name(name)) for name in names]
    stems = [path.stem.removesuffix(".tar") for path in paths]
    for short in (
        stems,
        [str(path.parent / stem) for path, stem in zip(paths, stems, strict=True)],
    ):
        if len({*short}) == len({*names}):
            return short
    return [*names]


def files_of(sources: Sequence[Path]) -> tuple[list[tuple[str, Path]], list[str]]:
    """The name and path of each file that these paths stand for, and the names left out in doubt.

    A folder stands for the graphs in it and below it, and the edges of a TU data set for the set.
    """
    paths: list[Path] = []
    left_out: list[str] = []
    for source in sources:
        if os.path.isdir(source):  # noqa: PTH112 (unlike Path's, it never raises)
            found = _below(source)
            chosen, others = graph_files([path.relative_to(source).as_posix() for path in found])
            answers = {place for place in chosen if _is_own_answer(found[place])}
            others += [found[place].name for place in sorted(answers)]
            if not (chosen := [place for place in chosen if place not in answers]):
                raise InputError(f"The folder {source} holds no graph file.", field="graph")
            paths += [found[place] for place in chosen]
            left_out += others
        else:
            paths += _with_its_set(source, sources)
    whole = [os.path.abspath(path) for path in paths]  # noqa: PTH100 (links are not resolved)
    shared = os.path.commonpath([Path(path).parent for path in whole])
    return [
        (Path(path).relative_to(shared).as_posix(), own)
        for path, own in zip(whole, paths, strict=True)
    ], left_out


def _with_its_set(file: Path, given: Sequence[Path]) -> list[Path]:
    if not file.name.endswith(TU_EDGES):
        return [file]
    stem = file.name.removesuffix(TU_EDGES)
    indicator = file.with_name(stem + TU_INDICATOR)
    if indicator in given or not indicator.is_file():
        return [file]
    return [other for other in file.parent.iterdir() if other.name.startswith(f"{stem}_")]


def _below(folder: Path) -> list[Path]:
    """Links to folders are followed, and each folder is entered once."""

    def refuse(error: OSError) -> None:
        raise InputError(f"Cannot read {error.filename}: {error.strerror}.", field="graph")

    files, entered = [], set[str]()
    for at, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        is_new = os.path.realpath(at) not in entered
        entered.add(os.path.realpath(at))
        folders[:] = sorted(name for name in folders if is_new and not name.startswith("."))
        files += [Path(at, name) for name in names if is_new]
    return files


def _is_own_answer(path: Path) -> bool:
    """Whether an earlier job wrote it, as `-o` into the graphs' folder does."""
    if path.suffix.lower() not in (".csv", ".json") or not os.access(path, os.R_OK):
        return False
    with path.open("rb") as file:
        return bool(_OWN_ANSWER.search(file.read(_HEAD)))


def left_out_warning(names: Sequence[str]) -> str:
    more = f" and {len(names) - 3:,} more" * (len(names) > 3)
    return (
        f"Left out {', '.join(map(repr, names[:3]))}{more}, which "
        f"{'seems' if len(names) == 1 else 'seem'} to be no graph. To read every file, "
        "list them, as in folder/*."
    )


def pack(files: Iterable[tuple[str, IO[bytes]]], target: IO[bytes]) -> None:
    """Write a tar archive that reads as the collection of these files, each from its start."""
    with tarfile.open(fileobj=target, mode="w", pax_headers={CHOSEN: "1"}) as archive:
        for name, file in files:
            member = tarfile.TarInfo(name[-_LONGEST_NAME:] or "-")
            member.size = file.seek(0, os.SEEK_END)
            file.seek(0)
            archive.addfile(member, file)
    target.seek(0)
