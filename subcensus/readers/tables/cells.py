"""What kind of thing a cell of a table holds."""

import math
import re
from collections.abc import Iterable
from typing import Any

from subcensus.readers.tables.fields import Row

_NUMBER = re.compile(r"[-+−]?([0-9]++([.,][0-9]*+)?|[.,][0-9]++)([eE][-+]?[0-9]{1,4})?")
_MEASURE = re.compile(r"[-+−$€(]?[.,]?[0-9][-+0-9.,:/eETZ%) \xa0]*")
_DIGITS = re.compile("[0-9]+")
_MISSING = frozenset(["", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf"])

# Labels that stand for no vertex in the files of R, pandas, databases, MITAB and spreadsheets.
MISSING_LABELS = frozenset(
    [
        *("", "-", "--", "–", "—", "?", ".", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL"),
        *("null", "None", "\\N", "#N/A", "#DIV/0!", "#REF!", "#NAME?", "#VALUE!", "#NUM!"),
        *("#NULL!", "#SPILL!", "#NV"),
    ]
)
_ZEROS = frozenset(["", "-", "–", "—", ".", "na", "n/a", "nan", "<na>", "false", "no"])
_ONES = frozenset(["true", "yes", "x", "✓"])


def is_number(cell: str) -> bool:
    return (cell.isdigit() and cell.isascii()) or _NUMBER.fullmatch(cell) is not None


def value_of(cell: str) -> float:
    """The value of a cell for which `is_number` holds."""
    return float(cell.replace(",", ".").replace("−", "-"))


def weight_of(value: Any) -> float:
    """The value as a number, whether it is one or spells one, or else NaN."""
    if isinstance(value, str) and is_number(value.strip()):
        return value_of(value.strip())
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def is_entry(cell: str) -> bool:
    return not math.isnan(entry_value(cell))


def entry_value(cell: str) -> float:
    """What the cell stands for in a matrix, or NaN."""
    if is_number(cell):
        return value_of(cell)
    word = cell.casefold()
    return 0 if word in _ZEROS else 1 if word in _ONES else math.nan


def counts_up(cells: list[str]) -> bool:
    """Whether the cells run 0, 1, 2 … or 1, 2, 3 …"""
    first = int(cells[0]) if cells and cells[0] in ("0", "1") else None
    return first is not None and all(text == str(n) for n, text in enumerate(cells, first))


def is_count(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) <= 30


def is_fraction(cell: str) -> bool:
    return not cell.isdigit() and is_number(cell) and not value_of(cell).is_integer()


def is_measure(cell: str) -> bool:
    """Whether it could be a weight or a time, or the lack of one."""
    return bool(_MEASURE.fullmatch(cell)) or cell.casefold() in _MISSING or cell in MISSING_LABELS


def in_a_series(text: str, labels: Iterable[str]) -> bool:
    """Whether a label differs from the text only in its digits, as n7 does from n12."""
    form = _DIGITS.sub("0", text)
    return "0" in form and any(_DIGITS.sub("0", label) == form for label in labels)


def cell(row: Row, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""


def column(rows: Iterable[Row], *places: int) -> list[str]:
    """The filled cells in these columns."""
    return [cells[at] for _, cells in rows for at in places if at < len(cells) and cells[at]]
