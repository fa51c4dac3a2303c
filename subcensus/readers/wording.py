"""The phrases that the readers' messages share.

An option is named bare (`format`), since it is a flag, a keyword and a query parameter alike.
"""

from collections.abc import Iterable
from itertools import islice

from subcensus.errors import InputError
from subcensus.options.table import READING

WEIGHTS_IGNORED = "Weights and other attributes of the edges were ignored."
NO_TYPES_YET = (
    "The two kinds have no types. To count by kind, and to keep them apart in random graphs, set "
    "the option two_mode to true (--two-mode)."
)
CUT_OFF = "The file may be cut off; fetch or save it again."

_LONGEST_QUOTE = 60
_LONGEST_LIST = 8


def shown(value: object) -> str:
    """A piece of the user's input, short and with its control characters escaped."""
    return repr(shortened(value)) if isinstance(value, str) else shortened(repr(value))


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def setting(name: str, value: str | bool) -> str:
    """An option and its value, to follow the word "set". A switch is given with its flag."""
    if isinstance(value, str):
        return f"the option {name} to {value}"
    (option,) = (option for option in READING if option.name == name)
    flag = name.replace("_", "-") if value or not option.opposite else option.opposite[0]
    return f"the option {name} to {str(value).lower()} (--{flag})"


def listed(values: Iterable[object]) -> str:
    first = [*islice(values, _LONGEST_LIST + 1)]
    return ", ".join(map(shown, first[:_LONGEST_LIST])) + ", …" * (len(first) > _LONGEST_LIST)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def bad_line(line: int, problem: str) -> InputError:
    """The error for a line, where `problem` carries on the sentence "Line 7 …"."""
    return InputError(f"Line {line} {problem}", field="graph", line=int(line))


def bad_graph(message: str) -> InputError:
    return InputError(message, field="graph")
