"""Tables in plain text, and text that is safe to show on a terminal."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from subcensus.output.wording import for_terminal

_GAP = "  "
# Controls, surrogates, line breaks, and the marks that reorder the text around them.
_HIDDEN_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_REORDERING = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


class Column(NamedTuple):
    title: str
    cells: Sequence[str]
    is_text: bool = False  # text is set left, numbers right


def visible(text: str) -> str:
    """The text with whatever a terminal would obey spelled out, as `\\x1b` is."""
    if text.isprintable():
        return text
    return "".join(ascii(sign)[1:-1] if _is_command(sign) else sign for sign in text)


def _is_command(sign: str) -> bool:
    return (
        unicodedata.category(sign) in _HIDDEN_CATEGORIES
        or unicodedata.bidirectional(sign) in _REORDERING
    )


def table_lines(columns: Sequence[Column]) -> Iterator[str]:
    """The titles, then the rows. A column with nothing in it is left out."""
    for row in zip(*filter(None, map(_padded, columns)), strict=True):
        yield _GAP.join(row).rstrip()


def _padded(column: Column) -> list[str]:
    cells = [column.title, *map(visible if column.is_text else for_terminal, column.cells)]
    if not any(cells[1:]):
        return []
    widths = [*map(cells_taken, cells)]
    widest = max(widths)
    return [
        cell + " " * (widest - width) if column.is_text else " " * (widest - width) + cell
        for cell, width in zip(cells, widths, strict=True)
    ]


def cells_taken(text: str) -> int:
    """In the terminal's cells: two for a wide character, none for an accent."""
    if text.isascii():
        return len(text)
    signs = (sign for sign in text if not unicodedata.combining(sign))
    return sum(1 + (unicodedata.east_asian_width(sign) in "WF") for sign in signs)
