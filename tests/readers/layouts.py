"""Random graphs, written as tables in random layouts."""

import csv
import io
import random
import string
from typing import NamedTuple

from tests.readers.samples import edges_in

SYLLABLES = [consonant + vowel for consonant in "bdfgklmprstvz" for vowel in "aeiou"]
LABELS = ["from 0", "from 1", "ids", "words", "names", "genes", "series"]
NUMERIC = LABELS[:3]
ONE_KIND = [
    ("source", "target"),
    ("From", "To"),
    ("node1", "node2"),
    ("caller", "callee"),
    ("sp_a", "sp_b"),
    ("pre_root_id", "post_root_id"),
    ("Giver", "Taker"),
    ("u", "v"),
]
TWO_KINDS = [("user_id", "item_id"), ("Author", "Paper"), ("userId", "movieId"), ("plant", "bee")]
# The names of a further column, and its value in row `i`.
EXTRAS = {
    "count": (["weight", "Freq", "contacts"], lambda i, chance: chance.randint(1, 9)),
    "share": (["score", "rho"], lambda i, chance: round(chance.uniform(0.01, 0.99), 3)),
    "seconds": (["timestamp", "when"], lambda i, chance: 1_600_000_000 + 37 * i),
    "date": (["date", "seen"], lambda i, chance: f"2024-03-{chance.randint(1, 28):02}"),
    "step": (["t", "time"], lambda i, chance: 5000 + 20 * (i // 2)),
    "constant": (["dataset", "study"], lambda i, chance: "web7"),
    "row": (["", "id"], lambda i, chance: i),
    "relation": (["type", "how"], lambda i, chance: chance.choice(["binds", "blocks", "cuts"])),
    "sign": (["sign", "mode"], lambda i, chance: chance.choice("+-")),
}
BEFORE = ["share", "seconds", "date", "step", "constant", "row"]


class Case(NamedTuple):
    text: str
    edges: set  # of pairs of labels as text, without direction
    vertices: int
    separator: str
    has_header: bool
    plain: bool  # whether the table can be read as it stands by pandas.read_csv

    def is_right(self, graph):
        bare = {frozenset(map(_bare, edge)) for edge in edges_in(graph)}
        pairs = {frozenset(edge) for edge in edges_in(graph)}
        sizes = (graph.vertices, len(pairs)) == (self.vertices, len(self.edges))
        return sizes and bare == {frozenset(map(_bare, edge)) for edge in self.edges}


def _bare(label):
    """Without the name of its side, which only ids that both sides have are given."""
    text = str(label)
    return text.rpartition(" ")[2] if text[-1].isdigit() else text


def _labels(chance, kind, count):
    if kind in ("from 0", "from 1"):
        return [str(number + int(kind[-1])) for number in range(count)]
    if kind == "ids":
        return [*map(str, chance.sample(range(100, 1900), count))]
    stem, labels = chance.choice(["n", "v", "node", "P"]), {}
    while len(labels) < count:
        word = "".join(chance.choices(SYLLABLES, k=3))
        label = {
            "words": word,
            "names": f"{word.title()} {chance.choice(SYLLABLES).title()}n",
            "genes": "".join(chance.choices(string.ascii_uppercase, k=3)) + chance.choice("12A"),
            "series": f"{stem}{len(labels) + 1}",
        }[kind]
        labels[label] = None
    return [*labels]


def _pairs(chance, rows, columns, one_kind):
    every = [(u, v) for u in range(rows) for v in range(columns) if u < v or not one_kind]
    most = min(len(every) * 2 // 3, 3 * (rows + columns))
    pairs = chance.sample(every, chance.randint(min(max(rows, columns), most), most))
    return [(v, u) if one_kind and chance.random() < 0.5 else (u, v) for u, v in pairs]


def _text(chance, table, separator, title):
    file = io.StringIO()
    quoting = chance.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
    ending = chance.choice(["\n", "\r\n"])
    csv.writer(file, delimiter=separator, quoting=quoting, lineterminator=ending).writerows(table)
    return f"Survey{ending}{ending}" * title + file.getvalue()


def edge_list(chance):
    size = chance.choice([6, 9, 15, 40, 300])
    kinds = [chance.choice(LABELS)] * 2
    one_kind = chance.random() < 0.75
    header = chance.choice(["none", "names", "names", "pandas", "R"])
    if not one_kind:
        kinds[1] = chance.choice([kinds[0], "words"])
        header = "names" if kinds[0] in NUMERIC else header  # else nothing shows the two kinds
    if header == "pandas" and kinds[0] in NUMERIC[:2]:
        header = "R"  # 0,1 above ids from 0 or 1 is an edge for all that the file shows
    left = right = _labels(chance, kinds[0], size)
    if not one_kind:
        right = _labels(chance, "words" if kinds[1] == "series" else kinds[1], size // 2 + 1)
        right = [label for label in right if kinds[1] in NUMERIC or label not in left]
    pairs = _pairs(chance, len(left), len(right), one_kind)
    if chance.random() < 0.5:
        pairs.sort()

    kinds_of = [*chance.sample(BEFORE, chance.choice([0, 0, 0, 1, 1, 2])), "source"]
    kinds_of += ["relation"] * (chance.random() < 0.1) + ["target"]
    after = [kind for kind in EXTRAS if kind not in kinds_of and kind != "row"]
    kinds_of += chance.sample(after, chance.choice([0, 1, 1, 2]))
    ends = chance.choice(ONE_KIND if one_kind else TWO_KINDS[: 3 + (kinds[1] not in NUMERIC)])
    names = dict(zip(("source", "target"), ends, strict=True))
    table = []
    for i, (u, v) in enumerate(pairs):
        own = {"source": left[u], "target": right[v]}
        table.append([own[k] if k in own else EXTRAS[k][1](i, chance) for k in kinds_of])
    separator = chance.choice(",,\t; ")
    top = {
        "none": [],
        "names": [names.get(kind) or chance.choice(EXTRAS[kind][0]) for kind in kinds_of],
        "pandas": [*range(len(kinds_of))],
        "R": [f"V{place + 1}" for place in range(len(kinds_of))],
    }[header]
    top = ["id" if name == "" and separator == " " else name for name in top]
    title = header == "names" and chance.random() < 0.15
    edges = {frozenset((left[u], right[v] if one_kind else f"{_side(right[v])}")) for u, v in pairs}
    vertices = len({end for edge in edges for end in edge})
    text = _text(chance, [top] * bool(top) + table, separator, title)
    return Case(text, edges, vertices, separator, bool(top), not title)


def _side(label):
    return f"other {label}" if label.isdigit() else label


def matrix(chance):
    one_kind = chance.random() < 0.5
    rows = chance.choice([4, 5, 7, 12, 30])
    columns = rows if one_kind else chance.choice([3, 4, 5, 7, 12, rows])
    kind = chance.choice(LABELS)
    left = right = _labels(chance, kind, rows)
    above, beside = chance.choice(
        [(True, True)] * 4 + [(True, False), (False, True), (False, False)]
    )
    if not one_kind:
        if above and beside and kind not in NUMERIC and columns == 3:
            columns = chance.choice([2, 3])  # two bare columns would be an edge list
        right = _labels(chance, "words", columns)
        above = beside = True if rows == columns else above  # else nothing shows the two kinds
    if kind in NUMERIC and above != beside:
        above = beside = True
    pairs = _pairs(chance, rows, columns, one_kind)
    separator = chance.choice(",,\t; ")
    zero = chance.choice(["0", "0", "", "NA"] if separator != " " and above and beside else ["0"])
    value = chance.choice(
        [lambda: 1, lambda: chance.randint(1, 40), lambda: chance.randint(1, 9) / 4]
    )
    entries = {pair: value() for pair in pairs}
    if one_kind and chance.random() < 0.5:
        entries |= {(v, u): weight for (u, v), weight in entries.items()}
    table = [
        [left[u]] * beside + [entries.get((u, v), zero) for v in range(columns)]
        for u in range(rows)
    ]
    corner = chance.choice([[""], [""], ["name"], []] if separator != " " else [["name"], []])
    table[:0] = [corner * beside + right] * above
    grouped = above and beside and corner == [""] and chance.random() < 0.25
    if grouped:
        table = [["", *table[0]]] + [
            ["AB"[at > 2] * (at in (1, 3)), *row] for at, row in enumerate(table[1:], 1)
        ]
        table[:0] = [["", "", "early", *[""] * (columns - 2), "late"]]
    if not (above or beside):
        left, right = _labels(chance, "from 0", rows), _labels(chance, "from 0", columns)
    title = above and chance.random() < 0.15
    edges = {frozenset((left[u], right[v] if one_kind else _side(right[v]))) for u, v in pairs}
    text = _text(chance, table, separator, title)
    # pandas makes labels 0, 1, 2 … without a corner its own index, so a frame has no trace of them.
    plain = not title and (one_kind or corner or kind != "from 0")
    return Case(text, edges, rows + columns * (not one_kind), separator, above, bool(plain))


def case_of(seed):
    chance = random.Random(seed)
    return edge_list(chance) if seed % 3 else matrix(chance)
