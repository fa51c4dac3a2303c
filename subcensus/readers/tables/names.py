"""Which two columns hold the ends of the edges, by the header's names or the user's choice."""

import re
from collections.abc import Sequence
from numbers import Integral

from subcensus.errors import InputError
from subcensus.readers.reading import Choice
from subcensus.readers.wording import listed, shown

_PARTNERS = {
    "source": ("target", "destination", "dest", "sink"),
    "src": ("dst", "dest", "tgt", "trg", "target"),
    "from": ("to",),
    "origin": ("destination", "dest"),
    "sender": ("receiver", "recipient"),
    "regulator": ("target", "gene"),
    "tf": ("target", "gene"),
    "parent": ("child",),
    "subject": ("object",),
    "bait": ("prey",),
    "citing": ("cited",),
    "follower": ("followee", "followed"),
    "ego": ("alter",),
    "pre": ("post",),
    "head": ("tail",),
    "start": ("end",),
}
_THING = (
    "node|vertex|protein|gene|interactor|user|person|actor|author|character|item|name|label|id"
    "|species|taxon|neuron"
)
_QUALIFIER = re.compile(f"({_THING}|symbol|station|account)*")
_NUMBERED = re.compile(f"(v|var|x|col|column|.*(?:{_THING}))([1a])(id|name)?")
_MAX_NAMES = 200
_LONGEST_NAME = 60


def plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The places of a pair of names such as source and target, or node1 and node2."""
    words = [plain(name) if len(name) <= _LONGEST_NAME else "" for name in names[:_MAX_NAMES]]
    if "source" in words and "target" in words:
        return words.index("source"), words.index("target")
    for place, word in enumerate(words):
        for partner in _partners(word):
            if partner in words and word != "start":
                return place, words.index(partner)
    # Beside better names, or further right, a bare start and end are times.
    return (0, 1) if words[:2] == ["start", "end"] else None


def _partners(word: str) -> list[str]:
    partners = []
    for first, seconds in _PARTNERS.items():
        before, found, after = word.partition(first)
        if found and _QUALIFIER.fullmatch(before + after):
            partners += [before + second + after for second in seconds]
    if match := _NUMBERED.fullmatch(word):
        partners.append(match[1] + {"1": "2", "a": "b"}[match[2]] + (match[3] or ""))
    return partners


def parse_choice(columns: Sequence[str | int] | str | None) -> Choice | None:
    """The `columns` option: two names, or numbers from 1, as a sequence or parted by a comma."""
    if columns is None:
        return None
    parts = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(parts, Sequence) or len(parts) != 2:
        raise _bad_choice(f"takes two columns, not {shown(columns)}")
    source, target = map(_one_column, parts)
    if source == target:
        raise _bad_choice(f"takes two different columns, not {shown(columns)}")
    return source, target


def _one_column(part: object) -> str | int:
    if isinstance(part, str) and not re.fullmatch(r"\s*-?[0-9]{1,9}\s*", part):
        if part.strip():
            return part.strip()
    elif isinstance(part, str | Integral) and 1 <= int(part) < 2**31:
        return int(part) - 1
    raise _bad_choice(f"takes names, or numbers from 1, not {shown(part)}")


def _bad_choice(problem: str) -> InputError:
    return InputError(
        f"The option columns {problem}. Give the source and the target, as in 1,3 or from,to.",
        field="columns",
    )


def chosen_ends(choice: Choice, names: Sequence[str]) -> tuple[int, int] | None:
    """The places of the chosen columns, or None if `names` lacks one of them."""
    places = []
    for wanted in choice:
        if isinstance(wanted, int):
            places.append(wanted)
        elif wanted in names:
            places.append(names.index(wanted))
        elif plain(wanted) and plain(wanted) in (words := [*map(plain, names)]):
            places.append(words.index(plain(wanted)))
        else:
            return None
    return places[0], places[1]


def no_such_columns(choice: Choice, names: Sequence[str]) -> InputError:
    wanted = listed(part + 1 if isinstance(part, int) else part for part in choice)
    return InputError(
        f"The option columns asks for {wanted}, but the columns are {listed(names)}.",
        field="columns",
    )
