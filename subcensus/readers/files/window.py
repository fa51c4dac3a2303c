"""A window that slides over a text, for formats in which lines mean nothing."""

import codecs
import re
from collections.abc import Iterator

from subcensus.readers.files.stream import Stream
from subcensus.readers.limits import check_piece


class Window:
    def __init__(self, text: Stream) -> None:
        self.text = ""
        self.at = 0
        self._pieces = codecs.iterdecode(text, "utf-8")
        self._lines_before = 0

    @property
    def line(self) -> int:
        """The line at `at`. It is counted on demand, so ask only for a message."""
        return self.line_at(self.at)

    def line_at(self, place: int) -> int:
        return self._lines_before + self.text.count("\n", 0, place) + 1

    def extend(self) -> bool:
        """Drop what lies before `at` and at least double the rest; False at the end of the text."""
        self._lines_before = self.line - 1
        parts = [self.text[self.at :]]
        check_piece(len(parts[0]), self._lines_before + 1)
        wanted = len(parts[0])
        while wanted >= 0 and (piece := next(self._pieces, None)) is not None:
            parts.append(piece)
            wanted -= len(piece)
        self.text, self.at = "".join(parts), 0
        return len(parts) > 1

    def tokens(self, pattern: re.Pattern[str]) -> Iterator[str]:
        """The first group of each match that has one.

        The pattern must match everywhere, and to the end of the window where a token is cut off.
        """
        more = True
        while more:
            more = self.extend()
            size = len(self.text)
            for match in pattern.finditer(self.text):
                if more and match.end() == size:
                    break
                self.at = match.end()
                if token := match[1]:
                    yield token
