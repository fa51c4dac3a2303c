"""Where text goes: standard output, or a file that is replaced whole or not at all."""

import os
import re
import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from subcensus import InputError, SubcensusError
from subcensus.output.text_table import visible

_WITHIN_LINE = re.compile(r"(?:[^\r\n]|\r(?!\n))+")


def print_pieces(pieces: Iterable[str]) -> bool:
    """Write to standard output. False, and no failure, if a reader such as `head` has left."""
    on_terminal = sys.stdout.isatty()
    try:
        for piece in pieces:
            sys.stdout.write(_harmless(piece) if on_terminal else piece)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise SubcensusError(f"cannot write to standard output: {error.strerror}") from None
        return False
    return True


def _harmless(piece: str) -> str:
    return _WITHIN_LINE.sub(lambda line: visible(line[0]), piece)


class OutputFile:
    """The file is checked before the job starts, so that nobody waits for a refusal."""

    def __init__(self, name: str, suffixes: Sequence[str], graphs: Sequence[str]) -> None:
        self.name = name
        self.suffix = Path(name).suffix.lower()
        self._path = Path(os.path.realpath(name))
        if self.suffix not in suffixes:
            raise self._refusal(f"its name must end in one of {', '.join(suffixes)}")
        self._draft = self._path.with_name(f".subcensus-{os.getpid()}.part")
        try:
            self._check(graphs)
        except OSError as error:
            raise self._refusal(f"{error.strerror}; choose another place") from None

    def write(self, pieces: Iterable[str]) -> None:
        target = self._path if self._is_special() else self._draft
        try:
            with target.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                file.writelines(pieces)
            if target == self._draft:
                if self._path.exists():
                    shutil.copymode(self._path, self._draft)
                self._draft.replace(self._path)
        finally:
            self._draft.unlink(missing_ok=True)

    def _check(self, graphs: Sequence[str]) -> None:
        if self._path.is_dir():
            raise self._refusal("it is a folder; name a file")
        if self._path.exists():
            if any(map(self._holds, graphs)):
                raise self._refusal("it is the graph; choose another name")
            if not os.access(self._path, os.W_OK):
                raise self._refusal("it is read-only; choose another name")
        if not self._is_special():
            self._draft.touch()
            self._draft.unlink()

    def _holds(self, graph: str) -> bool:
        try:
            source = os.fstat(sys.stdin.fileno()) if graph == "-" else Path(graph).stat()
        except OSError:
            return False  # reading the graph will say what is wrong with it
        return os.path.samestat(source, self._path.stat())

    def _is_special(self) -> bool:
        """A pipe or a device is written to, not replaced."""
        return self._path.exists() and not self._path.is_file()

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"cannot write {self.name}: {cause}", field="output")
