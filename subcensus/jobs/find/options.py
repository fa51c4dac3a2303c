"""What a user asks of `find`."""

from dataclasses import dataclass
from typing import ClassVar

from subcensus.classes.parse import parse_class
from subcensus.errors import InputError, TooLargeError
from subcensus.options.checked import Options, fields_for
from subcensus.options.quantities import refusal, whole
from subcensus.options.table import DEFAULT_LIMIT as DEFAULT_LIMIT
from subcensus.records import Record

# An answer is held in memory, and in the service it is stored whole.
MOST_LABELS = 10_000_000
_LARGEST_NUMBER = 10**30


@dataclass(frozen=True, kw_only=True)
class FindOptions(Options):
    """`classes` holds the shape of the one class, which users give as `class`."""

    kind: ClassVar[str] = "find"
    limit: int = DEFAULT_LIMIT

    @classmethod
    def _complete(cls, checked: Record, directed: bool) -> Record:
        if "class" not in checked:
            example = "feed-forward-loop" if directed else "triangle"
            raise refusal(None, "class", f"give the class to find, such as {example}")
        try:
            wanted = parse_class(checked.pop("class"), checked.get("k"), directed)
        except InputError as error:
            raise InputError(str(error), field="class") from None
        k = wanted.k
        remedy = f"give a whole number from 1 to {MOST_LABELS // k:,}"
        limit = whole(checked["limit"], "limit", 1, _LARGEST_NUMBER, remedy)
        if limit * k > MOST_LABELS:
            raise TooLargeError(
                f"{limit:,} occurrences of {k} vertices are {limit * k:,} labels, and an answer "
                f"holds {MOST_LABELS:,}; give a limit of {MOST_LABELS // k:,} or less",
                field="limit",
            )
        return checked | fields_for([wanted]) | {"k": k, "limit": limit}
