"""The terminal: its streams, messages, and one line of progress."""

import codecs
import contextlib
import io
import logging
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from subcensus.output.text_table import visible

_ERASE_LINE = "\r\x1b[K"
_USUAL_WIDTH = 80


def prepare_streams() -> None:
    """Keep printing from failing on a closed stream, or on a sign that its encoding lacks."""
    codecs.register_error("subcensus", _spell_out)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="subcensus")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    return "+/-" if sign == "±" else ascii(sign)[1:-1], error.start + 1


def is_interactive() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def say(message: str) -> None:
    """Write a message that stays. It may quote labels and file names."""
    show("")
    _write("".join(visible(line) + "\n" for line in message.split("\n")))


def show(line: str) -> None:
    """Replace the line of progress, if there is a terminal to show it on."""
    if is_interactive():
        # A line that wrapped could not be erased.
        width = os.get_terminal_size(sys.stderr.fileno()).columns or _USUAL_WIDTH
        _write(_ERASE_LINE + visible(line)[: width - 1])


def _write(text: str) -> None:
    # If standard error is closed, the job still goes on to its answer.
    with contextlib.suppress(OSError):
        sys.stderr.write(text)
        sys.stderr.flush()


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(("warning: " if record.levelno == logging.WARNING else "") + self.format(record))


@contextlib.contextmanager
def library_messages() -> Iterator[None]:
    """Show the library's warnings and its notice that it is compiling; erase progress after."""
    library, handler = logging.getLogger("subcensus"), _Messages()
    logging.getLogger("subcensus.compile").setLevel(logging.INFO)
    library.addHandler(handler)
    try:
        yield
    finally:
        library.removeHandler(handler)
        show("")
