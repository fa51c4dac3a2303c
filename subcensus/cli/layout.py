"""Tables in plain text."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from subcensus.cli.terminal import visible

_GAP = "  "


class Column(NamedTuple):
    title: str
    cells: Sequence[str]
    is_text: bool = False  # text is set left, numbers right


def table_lines(columns: Sequence[Column]) -> Iterator[str]:
    """The titles, then the rows. A column with nothing in it is left out."""
    for row in zip(*(_padded(column) for column in columns if any(column.cells)), strict=True):
        yield _GAP.join(row).rstrip()


def _padded(column: Column) -> list[str]:
    cells = [column.title, *map(visible, column.cells)]
    widths = [*map(_width, cells)]
    widest = max(widths)
    return [
        cell + " " * (widest - width) if column.is_text else " " * (widest - width) + cell
        for cell, width in zip(cells, widths, strict=True)
    ]


def _width(text: str) -> int:
    """In the terminal's cells: two for a wide character, none for an accent."""
    if text.isascii():
        return len(text)
    signs = (sign for sign in text if not unicodedata.combining(sign))
    return sum(1 + (unicodedata.east_asian_width(sign) in "WF") for sign in signs)
