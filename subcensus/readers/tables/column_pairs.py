"""Which two columns hold the ends of the edges, where no header and no option says.

Columns that can be no end, such as dates and row numbers, are set aside. Every pair of the others
gets points: for being the first two, for sharing labels and for names that go together, less what
each column shows of being a constant, a time or a weight.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from subcensus.readers.tables import vocabulary
from subcensus.readers.tables.cells import is_count, is_fraction, is_number, value_of
from subcensus.readers.tables.columns import DECISIVE, Column, Flaw
from subcensus.readers.tables.names import plain
from subcensus.readers.tables.weighing import CLEAR
from subcensus.readers.wording import setting

COMPARED_COLUMNS = 12

# The points of the first two columns when nothing else speaks for or against them.
USUAL = 4.0
_ADJACENT = 1.0
_PAIRED_NAMES = 4.0
_NAMES_OF_ENDS = 3.0
_SHARED_WORDS = 6.0
_SHARED_NUMBERS = 3.0
# Two columns that share this part of their labels hold the same kind of thing.
_ALIKE = 1 / 3
_NOT_OF_MATRICES = ("numbers the rows", "has another value in every row")


class Pair(NamedTuple):
    source: Column
    target: Column
    points: float
    by_chance: float  # the part of the points that a matrix's entries would earn too
    flaws: list[tuple[Column, Flaw]]

    @property
    def ends(self) -> tuple[int, int]:
        return self.source.place, self.target.place


class Verdict(NamedTuple):
    best: Pair
    usual: Pair  # the first two columns that could be ends
    rival: Pair | None  # the next best, if it is too close


def weigh_pairs(columns: list[Column], complete: bool, index_columns: int = 0) -> Verdict:
    """`index_columns` are a data frame's index, which is an end only if it proves to be one."""
    own = _usable(columns[index_columns:])
    usable = [column for column in columns[:index_columns] if column.name] + own
    if len(own) < 2:
        own = usable = columns[-2:]
    usual = _pair(own[0], own[1], USUAL, complete, None)
    pairs = [usual, *_without_suspects(own, complete, usual)]
    known = [pair.ends for pair in pairs]
    pairs += [
        _pair(left, right, _ADJACENT * (j == i + 1), complete, usual)
        for (i, left), (j, right) in combinations(enumerate(usable), 2)
        if (left.place, right.place) not in known
    ]
    best, *others = sorted(pairs, key=lambda pair: -pair.points)
    for pair in others:
        # Ids may look like anything, so the first two columns are passed over in silence only
        # for a wider lead.
        close = best.points - pair.points < (2 * CLEAR if pair is usual else CLEAR)
        if close and (pair is usual or pair.points > 0) and not _same_graph(best, pair):
            return Verdict(best, usual, pair)
    return Verdict(best, usual, next((pair for pair in others if _outdoes(pair, best)), None))


def _outdoes(pair: Pair, best: Pair) -> bool:
    """Whether two named neighbours look more like ends than two that won by coming first."""
    left, right, own = pair.source, pair.target, (best.source, best.target)
    if not (left.name and right.name) or right.place != left.place + 1 or _by_names(*own):
        return False
    fewest = min(len(left.values), len(right.values))
    if _same_graph(best, pair) or 2 * fewest < max(min(len(one.values) for one in own), 6):
        return False
    return _by_names(left, right) > 0 or _likeness(left, right) > max(_likeness(*own), _ALIKE / 2)


def doubt_of(verdict: Verdict, option_for: dict[int, str]) -> str:
    """The warning for a verdict with a rival. `option_for` says how the user names each column."""
    best, usual, rival = verdict
    assert rival is not None

    def both(pair: Pair) -> str:
        return "columns {} and {}".format(*(option_for[end] for end in pair.ends))

    def choose(pair: Pair) -> str:
        return setting("columns", ",".join(option_for[end] for end in pair.ends))

    if best is usual or rival.ends > best.ends:
        return (
            f"The edges were read from {both(best)}, but {both(rival)} also look like their ends. "
            f"Set {choose(best)} if that was right, or else set {choose(rival)}."
        )
    reason = "they look most like the ends of edges"
    if _rises_above(usual.source, usual.target) and not usual.flaws:
        reason = f"column {option_for[usual.source.place]} rises as times do"
    elif usual.flaws:
        column, flaw = max(usual.flaws, key=lambda item: item[1].points)
        reason = f"column {option_for[column.place]} {flaw.what}"
    return (
        f"The edges were read from {both(best)}, since {reason}. Set {choose(best)} if that was "
        "right, or else to the two that hold the edges."
    )


def _without_suspects(columns: list[Column], complete: bool, usual: Pair) -> Iterator[Pair]:
    """The first two columns but for those that look like counters, times, constants or kinds."""
    first = 0
    while first < len(columns) - 2 and _is_suspect(columns[first], columns[first + 1 :], complete):
        first += 1
    left, right, *rest = columns[first:]
    if rest and (_is_relation(left, right, rest[0]) or _numbers_relations(left, right, rest[0])):
        if not first:
            usual.flaws.append((right, Flaw(0, "holds few values, like the kinds of the edges")))
        yield _pair(left, rest[0], USUAL - 0.5 - 0.5 * bool(first), complete, None)
    elif first and not _is_category(right, len(left.values), usual_is_sound=right.numeric):
        yield _pair(left, right, USUAL - 1 - 3 * _meet(left, right), complete, None)


def _is_suspect(column: Column, later: list[Column], complete: bool) -> bool:
    partner = next((one for one in later if len(one.values) > 1), later[0])
    flaws = [flaw for flaw in column.flaws(partner, complete) if flaw.points >= 3]
    if _overlap(column, partner) >= _ALIKE and not column.counts_rows:
        return False
    ends = [one for one in later if one.numeric == partner.numeric][:2]
    like_times = _rises_above(column, partner) and len(ends) == 2 and _overlap(*ends) > 0
    like_times = like_times and not _is_category(ends[1], len(partner.values), usual_is_sound=True)
    if column.rises and not partner.numeric and len(later) > 2:
        like_times = _is_relation(*later[:3])
    return like_times or bool(flaws and flaws != [*partner.flaws(column, complete)])


def _rises_above(column: Column, partner: Column) -> bool:
    """The sources of a sorted list rise too, but they start among the lowest ids."""
    if not column.rises:
        return False
    first = value_of(next(filter(None, column.cells)))
    return all(value_of(text) < first for text in partner.cells if is_number(text))


def _meet(left: Column, right: Column) -> bool:
    """A weight equals an id now and then, and the two ends of an edge seldom do."""
    return any(a == b for a, b in zip(left.cells, right.cells, strict=True))


def _usable(columns: list[Column]) -> list[Column]:
    filled = [column for column in columns if column.values]
    numbering = [one for one in filled if one.name == "" and one.counts_rows]
    if len(filled) > 2 and (numbering or _names_rows(filled[0])):
        filled.remove((numbering or filled)[0])
    if len(filled) < 2:
        return columns[:2]
    # Labels such as 1.1 and 2.1 are no weights, which shows in their being shared.
    first, second = filled[:2]
    labels = first.no_end == second.no_end != "" and _overlap(first, second) >= _ALIKE
    labels = labels and not vocabulary.names_an_attribute(first.name or "")
    kept = [column for column in filled if not column.no_end]
    return filled if labels or len(kept) < 2 else kept


def _names_rows(column: Column) -> bool:
    if column.name is None:
        return False
    distinct = len(column.values) == len(column.cells)
    return not column.name or (distinct and vocabulary.names_the_rows(column.name))


def _is_relation(before: Column, middle: Column, after: Column) -> bool:
    """Whether a few words stand between two columns of more values, and the last is no weight."""
    fewest = min(len(before.values), len(after.values))
    alike = before.numeric or not after.numeric or _by_names(before, after) > 0
    apart = not middle.values & (before.values | after.values)
    repeats = 2 * len(middle.values) <= len(middle.cells)
    few = 2 * len(middle.values) <= fewest or len(middle.values) <= min(fewest, 3)
    few = few and (len(middle.values) < len(after.values) or _overlap(before, after) > 0)
    return alike and apart and repeats and few and not (middle.numeric or middle.is_like(before))


def _numbers_relations(before: Column, middle: Column, after: Column) -> bool:
    """Whether small numbers stand between ids of one range, as in head, relation and tail."""
    if not all(one.values and all(map(is_count, one.values)) for one in (before, middle, after)):
        return False
    low, high = sorted(max(one.numbers) for one in (before, after))
    small = 4 * max(middle.numbers) < low and len(middle.values) > 1
    return small and high < 1.25 * low and len(middle.values) < len(after.values)


def _overlap(left: Column, right: Column) -> float:
    """The share of the smaller column's labels that the other has too."""
    return len(left.values & right.values) / max(min(len(left.values), len(right.values)), 1)


def _likeness(left: Column, right: Column) -> float:
    """The share of all their labels that both columns have."""
    return len(left.values & right.values) / max(len(left.values | right.values), 1)


def _pair(left: Column, right: Column, points: float, complete: bool, usual: Pair | None) -> Pair:
    """`usual` is the pair that this one would replace, if any."""
    flaws = [(a, flaw) for a, b in ((left, right), (right, left)) for flaw in a.flaws(b, complete)]
    # What both columns show, such as ten digits, counts once, and not at all if they share labels.
    if _overlap(left, right) >= _ALIKE:
        whats = [flaw.what for _, flaw in flaws]
        flaws = [(column, flaw) for column, flaw in flaws if whats.count(flaw.what) == 1]
    points -= sum({flaw.what: flaw.points for _, flaw in flaws}.values())
    points += _by_names(left, right) - (left.numeric != right.numeric) - _redundancy(left, right)
    shared = _sharing(left, right) if usual is None else _rival_sharing(left, right, usual)
    by_chance = max(shared, 0) * (left.numeric or right.numeric)
    by_chance += USUAL * (left.numeric and any(map(is_fraction, left.values)))
    if left.numeric and right.numeric:
        by_chance -= sum(flaw.points for _, flaw in flaws if flaw.what in _NOT_OF_MATRICES)
    elif left.name and right.numeric and len(left.values) == len(left.cells):
        by_chance += max(points - CLEAR, 0)  # a row for each name is what a matrix has
    return Pair(left, right, points + shared, by_chance, flaws)


def _by_names(left: Column, right: Column) -> float:
    names = left.name or "", right.name or ""
    if vocabulary.are_paired(*names) and not any(map(is_number, names)):
        return _PAIRED_NAMES
    # Beside a parent, a column id that counts the rows is an end. Beside a plant it is none.
    only_counts = (
        left.counts_rows and vocabulary.names_a_thing(names[1]) and plain(names[0]) == "id"
    )
    return _NAMES_OF_ENDS * (all(map(vocabulary.names_an_end, names)) and not only_counts)


def _redundancy(left: Column, right: Column) -> float:
    """Points against a pair whose rows would be loops and repeats, or say one thing twice."""
    rows = [*zip(left.cells, right.cells, strict=True)]
    distinct = len(set(rows))
    loops = sum(source == target for source, target in rows) / len(rows)
    points = 3 * loops + 3 * (loops > 0.5) + 2 * (1 - distinct / len(rows))
    if len(rows) > 2 and left.values | right.values <= {"0", "1", "0.0", "1.0"}:
        points += DECISIVE
    an_id_and_its_name = distinct == len(left.values) == len(right.values) > 2
    an_id_and_its_name = an_id_and_its_name and not left.values & right.values
    return points + USUAL * (an_id_and_its_name and distinct < 0.9 * len(rows))


def _sharing(left: Column, right: Column) -> float:
    """Points for labels in both columns. Small numbers meet by chance, so they earn less."""
    words = not all(map(is_number, left.values & right.values))
    return (_SHARED_WORDS if words else _SHARED_NUMBERS) * min(_overlap(left, right) / _ALIKE, 1)


def _rival_sharing(left: Column, right: Column, usual: Pair) -> float:
    """The same for later columns, where types and weights share their few values too."""
    shared = left.values & right.values
    added = [column for column in (left, right) if column.place not in usual.ends]
    usual_is_sound = sum(flaw.points for _, flaw in usual.flaws) < 3
    beside = [left] if left is usual.target else [usual.source, usual.target]
    most = max(len(column.values) for column in beside)
    if any(_is_category(column, most, usual_is_sound) for column in added):
        return -3
    if not (left.numeric or right.numeric):
        return _sharing(left, right) * (len(shared) > 1 or len(left.cells) < 5)
    in_place = right.place == left.place + 1 and (len(added) < 2 or not usual_is_sound)
    if not in_place or len(shared) < 2:
        return -1
    meet, alike = _meet(left, right), _likeness(left, right)
    only_these = alike > 0.6 and not (meet or _overlap(usual.source, usual.target))
    only_these = only_these and len(usual.source.values) > 1
    return 5 * alike - 1 - 1.5 * meet + 2.5 * only_these


def _is_category(column: Column, most: int, usual_is_sound: bool) -> bool:
    """Whether it has too few values to hold vertices, where another column has `most`."""
    values = len(column.values)
    few = 4 * values < most or (values <= 2 and len(column.cells) > 4)
    return few and (usual_is_sound or values <= 3)


def _same_graph(one: Pair, other: Pair) -> bool:
    """Whether two pairs give one graph under other labels, as ids and names do."""

    def numbered(pair: Pair) -> list[int]:
        numbers: dict[str, int] = {}
        cells = pair.source.cells + pair.target.cells
        return [numbers.setdefault(text, len(numbers)) for text in cells]

    return _overlap(one.source, one.target) > 0 and numbered(one) == numbered(other)
