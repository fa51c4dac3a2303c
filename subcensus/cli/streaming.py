"""Printing occurrences while the search for more goes on."""

import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from subcensus.cli.kinds import Kind, Reply
from subcensus.cli.output import print_pieces
from subcensus.cli.progress import show_progress
from subcensus.cli.rendering import rows
from subcensus.cli.terminal import show


class ReaderGoneError(Exception):
    """Nobody reads the rows any more, so the search can end."""


class Stream:
    """Interim rows are printed by a thread, so that a slow reader does not use up the deadline."""

    def __init__(self, kind: Kind, *, as_csv: bool, outlasts_reader: bool) -> None:
        self._kind = kind
        self._as_csv = as_csv
        self._outlasts_reader = outlasts_reader
        self._printed = 0
        self._printer = ThreadPoolExecutor(1)
        self._is_read = self._printer.submit(print_pieces, ())

    def watch(self, reply: Reply) -> None:
        overview = reply.overview()
        if self._is_read.done():
            if not self._is_read.result() and not self._outlasts_reader:
                raise ReaderGoneError
            if overview["occurrence_count"] > self._printed:
                show("")
                self._print_up_to(reply, overview["occurrence_count"])
        # On one screen, the rows themselves show the progress.
        if not (self._printed and sys.stdout.isatty()):
            show_progress(overview)

    def finish(self, reply: Reply) -> bool:
        """Print the remaining rows, and say whether a reader was still there."""
        show("")
        if self._is_read.result():
            self._print_up_to(reply, reply.overview()["occurrence_count"])
        return self._is_read.result()

    def _print_up_to(self, reply: Reply, end: int) -> None:
        self._is_read = self._printer.submit(print_pieces, self._pieces(reply, self._printed, end))
        self._printed = end

    def _pieces(self, reply: Reply, start: int, end: int) -> Iterator[str]:
        if self._as_csv:
            pieces = reply.csv(limit=end - start, offset=start)
            if start:
                yield next(filter(None, pieces), "").partition("\n")[2]  # without the titles
            yield from pieces
        else:
            page = {self._kind.rows: rows(self._kind, reply, end, start)}
            yield from (line + "\n" for line in self._kind.lines(page))
