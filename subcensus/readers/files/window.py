"""A window that slides over a text, for formats in which lines mean nothing."""

import codecs
import re
from collections.abc import Iterator

from subcensus.readers.files.effort import Effort
from subcensus.readers.files.stream import Stream
from subcensus.readers.limits import check_piece


class Window:
    def __init__(self, text: Stream, effort: Effort) -> None:
        self.effort = effort
        self.text = ""
        self.at = 0
        self._pieces = codecs.iterdecode(text, "utf-8")
        self._lines_before = 0
        self._counted = 0  # the place up to which `_lines_before` counts

    @property
    def line(self) -> int:
        """The line at `at`. Only the text since the last call is counted."""
        self._lines_before, self._counted = self.line_at(self.at) - 1, self.at
        return self._lines_before + 1

    def line_at(self, place: int) -> int:
        return self._lines_before + self.text.count("\n", self._counted, place) + 1

    def extend(self) -> bool:
        """Drop what lies before `at` and at least double the rest; False at the end of the text."""
        parts = [self.text[self.at :]]
        check_piece(len(parts[0]), self.line)
        wanted = len(parts[0])
        while wanted >= 0 and (piece := next(self._pieces, None)) is not None:
            parts.append(piece)
            wanted -= len(piece)
        self.text, self.at, self._counted = "".join(parts), 0, 0
        return len(parts) > 1

    def tokens(self, pattern: re.Pattern[str]) -> Iterator[str]:
        """The first group of each match that has one.

        The pattern must match everywhere, and to the end of the window where a token is cut off.
        """
        more = True
        while more:
            more = self.extend()
            size, steps = len(self.text), 0
            for match in pattern.finditer(self.text):
                steps += 1
                if more and match.end() == size:
                    break
                self.at = match.end()
                if token := match[1]:
                    yield token
            self.effort.spend(steps)
