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
        *("", "-", "--", "---", "–", "—", "−", "?", ".", "NA", "N/A", "n/a", "N.A.", "n.a."),
        *("<NA>", "NaN", "nan", "NAN", "-nan", "-NaN", "NaT", "inf", "-inf", "Inf", "-Inf"),
        *("Infinity", "-Infinity", "NULL", "null", "(null)", "<null>", "None", "\\N", "(blank)"),
        *("#N/A", "#DIV/0!", "#REF!", "#NAME?", "#VALUE!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
        *("#NA", "#N/A N/A", "#ERROR!", "Err:502", "#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#N/D"),
        *("#VALEUR!", "#NOM?", "#¡VALOR!", "#¡REF!", "#VALORE!", "#RIF!", "#N/B", "#Н/Д"),
    ]
)
# A spreadsheet saves TRUE and FALSE in the language of its user.
FALSE_WORDS = frozenset(["false", "no", "falsch", "faux", "falso"])
TRUE_WORDS = frozenset(["true", "yes", "wahr", "vrai", "verdadero", "verdadeiro", "vero"])
_ZEROS = FALSE_WORDS | {"", "-", "–", "—", ".", "na", "n/a", "#n/a", "nan", "<na>", "null"}
_ONES = TRUE_WORDS | {"x", "✓"}
_INFINITE = frozenset(["inf", "infinity", "∞"])


def is_number(cell: str) -> bool:
    return (cell.isdigit() and cell.isascii()) or _NUMBER.fullmatch(cell) is not None


def value_of(cell: str) -> float:
    """The value of a cell for which `is_number` holds."""
    return float(cell.replace(",", ".").replace("−", "-"))


def weight_of(value: Any) -> float:
    """The value as a number, whether it is one or spells one, or else NaN. TRUE is 1."""
    if isinstance(value, str) and is_number(value.strip()):
        return value_of(value.strip())
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        word = value.strip().casefold() if isinstance(value, str) else ""
        return 1.0 if word in TRUE_WORDS else 0.0 if word in FALSE_WORDS else math.nan


def is_entry(cell: str) -> bool:
    return not math.isnan(entry_value(cell))


def entry_value(cell: str) -> float:
    """What the cell stands for in a matrix, or NaN."""
    if is_number(cell):
        return value_of(cell)
    word = cell.casefold()
    if word in _INFINITE:
        return math.inf
    if is_percentage(cell):
        return value_of(cell[:-1].rstrip())
    return 0 if word in _ZEROS else 1 if word in _ONES else math.nan


def counts_up(cells: list[str]) -> bool:
    """Whether the cells run 0, 1, 2 … or 1, 2, 3 …"""
    first = int(cells[0]) if cells and cells[0] in ("0", "1") else None
    return first is not None and all(text == str(n) for n, text in enumerate(cells, first))


def is_count(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) <= 30


def is_fraction(cell: str) -> bool:
    return not cell.isdigit() and is_number(cell) and not value_of(cell).is_integer()


def is_percentage(cell: str) -> bool:
    return cell.endswith("%") and is_number(cell[:-1].rstrip())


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
