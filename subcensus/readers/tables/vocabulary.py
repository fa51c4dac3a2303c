"""What the name of a column says about its content."""

import functools
import re
from collections.abc import Sequence


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# In the order in which one is taken for the edges' weight.
WEIGHT_WORDS = (
    *("weight", "freq", "frequency", "count", "value", "strength", "score", "synapses", "n"),
    *("w", "wt", "visits", "amount", "flow", "correlation", "similarity"),
)
_TIMES = _words("time timestamp ts date datetime year month day week hour second period t step")
_MEASURES = _words(
    "rating probability prob p pvalue distance dist length cost duration confidence capacity age "
    "price size quantity total lat latitude lon longitude"
)
_RELATIONS = _words("type relation relationship interaction sign predicate kind effect direction")
_PRESENCE = _words("label link linked edge tie connected present presence exist interaction y")
_TYPES = _words("type kind class category group color colour")
_GRAPHS = _words("graph network net web layer")
_ROW_NAMES = _words("unnamed0 index row edge edgeid rowid")

# Things of different groups are different kinds of vertex.
_PEOPLE = _words(
    "uid user customer author actor person people student member employee director patient "
    "reviewer developer player voter woman buyer client inventor researcher character editor "
    "legislator senator teacher viewer reader listener shopper participant artist scientist"
)
_THINGS = _words(
    "iid item movie film product paper article book publication course group event board company "
    "project repo repository song track album team order tag topic document doc word term "
    "business page club committee bill patent plant pollinator visitor animal host parasite drug "
    "disease site country compound reaction pathway recipe ingredient playlist gene protein "
    "organization organisation firm venue location island habitat species virus class skill "
    "merchant store restaurant hotel game video isbn sku keyword category genre enzyme metabolite"
)
_SAME_THINGS = (_words("movie film"), _words("paper article publication"), _words("gene protein"))
# These say what an end does, or nothing, and not what it is.
_ROLES = _words(
    "source target src dst tgt dest from to origin destination sender receiver recipient parent "
    "child friend follower followee followed following manager boss supervisor mentor caller "
    "callee winner loser head tail start end pre post left right first second other neighbor "
    "neighbour partner ego alter citing cited reference referrer predator prey consumer resource "
    "regulator tf bait subject object node vertex in out home away lender borrower seller payer "
    "payee rater ratee importer exporter presynaptic postsynaptic upstream downstream interactor "
    "buddy contact peer mate spouse father mother sibling advisor opponent colleague link ref "
    "choice citation mention reply synonym dependency prerequisite"
)
_IDS = _words("id ids name label key code no nr number idx symbol")
_PAIRED = {
    *(("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("from", "to"), ("source", "target")),
    *(("src", "dst"), ("pre", "post"), ("start", "end"), ("origin", "destination")),
    *(("left", "right"), ("home", "away"), ("out", "in")),
}
_PART = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|[0-9]+")
_RELATIONAL = re.compile(r"co.*|.*(s|ed|ing|ee|er|or|with|mate|link|friend|log|logue)")
_LONGEST_NAME = 60
_KNOWN = _PEOPLE | _THINGS | _ROLES


def parts_of(name: str) -> list[str]:
    """The words of a name such as user_id, userId, userid or User ID."""
    parts = [part.casefold() for part in _PART.findall(name[:_LONGEST_NAME])]
    if len(parts) == 1 and parts[0].endswith("id") and parts[0][:-2] in _KNOWN:
        return [parts[0][:-2], "id"]
    return [part[:-1] if part[-1] == "s" and part[:-1] in _KNOWN else part for part in parts]


def _subject(name: str) -> str:
    """The word that says what the column holds: the last, but for numbers and words such as id."""
    return next((p for p in reversed(parts_of(name)) if p not in _IDS and not p.isdigit()), "")


def weight_rank(name: str) -> int | None:
    """How early the name stands among the words for a weight, if it does."""
    parts = parts_of(name)
    word = parts[-1] if parts else ""
    word = word if word in WEIGHT_WORDS else word.removesuffix("s")
    return WEIGHT_WORDS.index(word) if word in WEIGHT_WORDS else None


def names_a_time(name: str) -> bool:
    return _subject(name) in _TIMES


def names_an_attribute(name: str) -> bool:
    """Whether the column holds something about an edge, and so none of its ends."""
    subject = _subject(name)
    known = subject in _TIMES or subject in _MEASURES or subject in _RELATIONS
    return known or weight_rank(name) is not None


def names_a_vertex(name: str) -> bool:
    """As the key of a table of vertices."""
    return not {"vertex", "node", "id", "name", "label"}.isdisjoint(parts_of(name))


def names_a_type(name: str) -> bool:
    return bool(parts := parts_of(name)) and parts[-1] in _TYPES


def names_a_presence(name: str) -> bool:
    """Whether a 0 or a FALSE in the column would say that the row's two ends are not joined."""
    parts = parts_of(name)
    return bool(parts) and parts[-1].removesuffix("s") in _PRESENCE


def names_a_flag(name: str) -> bool:
    return parts_of(name)[:1] in (["is"], ["has"])


def names_a_graph(name: str) -> bool:
    return _subject(name) in _GRAPHS


def names_the_rows(name: str) -> bool:
    return not name or "".join(parts_of(name)) in _ROW_NAMES


def names_an_end(name: str) -> bool:
    """Whether this is what people call a column of vertices."""
    parts = parts_of(name)
    return (
        bool(parts) and not parts[-1].isdigit() and (_subject(name) in _KNOWN or parts[-1] in _IDS)
    )


def names_a_thing(name: str) -> bool:
    return _subject(name) in _PEOPLE | _THINGS


def are_paired(first: str, second: str) -> bool:
    """Whether two names differ only as species1 and species2 do, or from_city and to_city."""
    one, other = parts_of(first), parts_of(second)
    differing = [pair for pair in zip(one, other, strict=False) if pair[0] != pair[1]]
    return len(one) == len(other) and len(differing) == 1 and differing[0] in _PAIRED


@functools.lru_cache(maxsize=256)
def are_different_things(first: str, second: str) -> bool:
    """Whether two columns hold different kinds of vertex, as user and item do."""
    parts = parts_of(first), parts_of(second)
    things = {_subject(first), _subject(second)}
    if len(things) < 2 or "" in things or things <= _PEOPLE or things in _SAME_THINGS:
        return False
    if are_paired(first, second) or not _ROLES.isdisjoint(parts[0] + parts[1]):
        return False
    if set(parts[0]) < set(parts[1]) or set(parts[1]) < set(parts[0]):  # item, similar_item
        return False
    known = sum(thing in _PEOPLE or thing in _THINGS for thing in things)
    ids = all(words[-1] in _IDS for words in parts) and min(map(len, things)) > 1
    other, thing = sorted(things, key=lambda word: word in _KNOWN)
    return known == 2 or ids or (known == 1 and _names_a_kind(other, beside=thing))


def _names_a_kind(word: str, beside: str) -> bool:
    """Whether an unknown word beside a known thing is a noun like subreddit, and no relation.

    Relations are named like coauthor, follows, cited, trusting, teammate and homolog.
    """
    return len(word) > 3 and beside not in word and not _RELATIONAL.fullmatch(word)


def are_positions(names: Sequence[str]) -> bool:
    """Whether names only count the columns, as R's V1, V2, V3 do, or geneA, geneB, geneC."""
    return any(
        a[:-1] == b[:-1] == c[:-1] and a[-1:] + b[-1:] + c[-1:] in ("123", "ABC") and len(a) > 1
        for a, b, c in zip(names, names[1:], names[2:], strict=False)
    )
