"""What kind of thing a cell of a table holds."""

import math
import re
from collections.abc import Iterable
from typing import Any

from subcensus.readers.tables.fields import Row

_NUMBER = re.compile(r"[-+−]?([0-9]++([.,][0-9]*+)?|[.,][0-9]++)([eE][-+]?[0-9]{1,4})?")
_MEASURE = re.compile(r"[-+−$€(]?[.,]?[0-9][-+0-9.,:/eETZ%) \xa0]*")
_MISSING = frozenset(["", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf"])


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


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


def is_count(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) <= 30


def is_fraction(cell: str) -> bool:
    return is_number(cell) and not value_of(cell).is_integer()


def is_measure(cell: str) -> bool:
    """Whether it could be a weight or a time, or the lack of one."""
    return _MEASURE.fullmatch(cell) is not None or cell.casefold() in _MISSING


def cell(row: Row, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""


def column(rows: Iterable[Row], *places: int) -> list[str]:
    """The filled cells in these columns."""
    return [cells[at] for _, cells in rows for at in places if at < len(cells) and cells[at]]
