"""Every option of a job and of reading a graph, declared once.

The checks, the command's flags, the HTTP request models and the dashboard's form are made from
these rows. A new option needs a row, a field in its kind's `Options`, and a Python keyword.
`--help` imports this, so it must load nothing from outside the standard library.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal, NamedTuple

from subcensus.classes.codes import MAX_K_DIRECTED, MAX_K_UNDIRECTED, MIN_K
from subcensus.options import quantities

METHOD_CHOICES = ("auto", "esu", "gtrie", "trees", "formula")
NULL_MODELS = ("degrees", "vertex-types", "edge-types", "gnm", "direct")
OWN_GRAPHS = "given"  # the model of a job that was given its random graphs
MEASURES = ("gcd11", "gcd73", "gdda", "rgf")
SCHEMES = ("high", "medium", "low")
FORMATS = (
    "edges",
    "adjlist",
    "matrix",
    "mtx",
    "pajek",
    "gml",
    "graphml",
    "gexf",
    "sif",
    "json",
    "metis",
    "dimacs",
    "leda",
    "dot",
    "xlsx",
    "orca",
    "graph6",
    "multiline",
    "tve",
    "cx",
    "xgmml",
    "dl",
    "jsonl",
    "npy",
    "npz",
    "mat",
    "parquet",
)

# Long enough for a percent or so on most graphs, short enough to wait for.
DEFAULT_DEADLINE = 10.0
DEFAULT_CONFIDENCE = 0.95
DEFAULT_LIMIT = 1000
MOST_RANDOM = 1_000_000
MOST_DRAWS = 10**12

# The groups, named by their headings in `--help`. The options of STOP are the stop rules.
GRAPH = "the graph"
WHAT = "what to count"
STOP = "when to stop"
NULL = "the random graphs"
HOW = "how to count"


class Value(NamedTuple):
    """What an option holds."""

    metavar: str  # a switch has none
    json: Any  # its type in a request
    # Given a value and the option's name, this converts the value or raises InputError. A value
    # with no check here depends on the graph, so its `Options` or the readers check it.
    check: Callable[[Any, str], Any] | None = None
    bounds: Mapping[str, int] = {}  # in pydantic's words
    most_directed: int = 0  # replaces the bound `le` for a directed graph
    choices: tuple[str, ...] = ()
    example: str = ""
    several: bool = False  # whether its flag takes one word or more


class Option(NamedTuple):
    name: str
    kinds: tuple[str, ...]  # the kinds of job that take it
    group: str
    value: Value
    help: str
    default: Any = None
    unset: str = ""  # what happens without it, where no default value can say that
    required: bool = False
    excludes_exact: bool = False
    opposite: tuple[str, str] | None = None  # the flag that turns a switch off, and its help
    choice_flag: tuple[str, str] | None = None  # a choice that is the option's only flag; its help

    def describe(self) -> str:
        """The help, then the values that may be given, then the default."""
        value, text = self.value, self.help
        if value.most_directed:
            text += f" From {MIN_K} to {value.bounds['le']}, or {value.most_directed} if directed."
        if value.choices:
            text += f" One of {', '.join(value.choices)}."
        if value.example:
            text += f" For example: {value.example}."
        if self.unset or (self.default is not None and self.default is not False):
            text += f" Default: {self.unset or str(self.default).lower()}."
        return text


def _whole(least: int, most: int) -> Value:
    return Value("N", int, partial(quantities.whole, least=least, most=most), {"ge": least})


def _one_of(choices: tuple[str, ...]) -> Value:
    return Value("NAME", str, partial(quantities.choice, choices=choices), choices=choices)


def _null_model(value: object, field: str) -> str:
    if not isinstance(value, str) or value not in (*NULL_MODELS, OWN_GRAPHS):
        remedy = f"choose from {', '.join(NULL_MODELS)}, or give a list of your own random graphs"
        raise quantities.refusal(value, field, remedy)
    return value


def _size(most: int, most_directed: int) -> Value:
    return Value("K", int, bounds={"ge": MIN_K, "le": most}, most_directed=most_directed)


_SWITCH = Value("", bool, quantities.flag)
_TIME = Value("TIME", float | str, quantities.deadline_seconds, example="10s, 5m")
_PRECISION = Value("SHARE", float | str, quantities.share, example="1%")
_CONFIDENCE = Value("SHARE", float | str, quantities.confidence)
_FRACTION = Value("SHARE", float | str, quantities.fraction)
_FACTOR = Value("X", float, quantities.factor, {"gt": 1})
_BAND = Value("LOW,HIGH", list[float] | str, quantities.band)
_SEED = _whole(0, 2**63 - 1)
_K = _size(MAX_K_UNDIRECTED, MAX_K_DIRECTED)
_CLASS = Value("A", str, example="5-clique, u3-238, G8, 030T or 'a>b b>c'")
_CLASSES = Value("A,B", list[str] | str, example="5-clique, G20")
_LIMIT = Value("N", int, bounds={"ge": 1})
_FORMAT = Value("NAME", str, bounds={"max_length": 255}, choices=FORMATS)
_COLUMNS = Value("A,B", str, bounds={"max_length": 1000}, example="1,3")
_PLACE = Value("X", str, quantities.name_or_number, {"max_length": 1000})
_NULL = Value("M", Literal[NULL_MODELS] | list[str], _null_model, choices=NULL_MODELS, several=True)
_WEIGHT = Value("W", float | str, quantities.finite, example="0.7")

_ALL = ()  # every kind, even one that this table does not name
_SAMPLED = ("census", "motifs")
_CENSUS = ("census",)
_MOTIFS = ("motifs",)
_ORBITS = ("orbits",)
_FIND = ("find",)
_FEATURES = ("features",)
_COMPARE = ("compare",)

READING = (
    Option(
        "directed",
        _ALL,
        GRAPH,
        _SWITCH,
        "Treat the edges as directed.",
        unset="as the file declares, or else undirected",
        opposite=("undirected", "Treat the edges as undirected."),
    ),
    Option("format", _ALL, GRAPH, _FORMAT, "The file's format.", unset="automatic"),
    Option("columns", _ALL, GRAPH, _COLUMNS, "The source and target columns, by name or from 1."),
    Option(
        "header",
        _ALL,
        GRAPH,
        _SWITCH,
        "Treat a table's first row as the names of its columns.",
        unset="automatic",
        opposite=("no-header", "Treat a table's first row as data."),
    ),
    Option(
        "vertex_types",
        _ALL,
        GRAPH,
        _PLACE._replace(example="kind"),
        "The vertices' types: an attribute, a file of vertex and type, or an edge list's two "
        "columns for the types of its ends.",
    ),
    Option(
        "type_column",
        _ALL,
        GRAPH,
        _PLACE._replace(example="role"),
        "The column of that file that holds the types, if it has several.",
    ),
    Option(
        "edge_types",
        _ALL,
        GRAPH,
        _PLACE._replace(example="type"),
        "The column or attribute that holds the edges' types.",
    ),
    Option(
        "signs",
        _ALL,
        GRAPH,
        _PLACE._replace(example="weight"),
        "A column or attribute of numbers, whose signs are the edges' types + and -.",
    ),
    Option(
        "two_mode",
        _ALL,
        GRAPH,
        _SWITCH,
        "Treat the two ends as different types of vertex, even where their labels agree.",
        unset="no types, though a matrix's rows and columns may be kept apart",
        opposite=("no-two-mode", "Treat the two ends as one kind of vertex."),
    ),
    Option(
        "weight",
        _ALL,
        GRAPH,
        _PLACE._replace(example="score"),
        "The column or attribute that holds the weights. Without min_weight, 0 is no edge.",
    ),
    Option("min_weight", _ALL, GRAPH, _WEIGHT, "Keep only the edges of at least this weight."),
    Option(
        "ignore_case",
        _ALL,
        GRAPH,
        _SWITCH,
        "Treat labels that differ only in case or spacing as one vertex.",
        opposite=("no-ignore-case", "Keep such labels apart, without a warning."),
    ),
    Option(
        "part",
        _ALL,
        GRAPH,
        _PLACE._replace(example="2"),
        "Which of a file's several graphs, relations or sheets to read, by name or from 1. "
        "`all` merges the relations.",
    ),
)

# A row replaces an earlier row of the same name, for the kinds that it names.
OPTIONS = (
    Option("deadline", _ALL, STOP, _TIME, "Stop after this long, or at an RFC 3339 time."),
    Option("exact", _ALL, STOP, _SWITCH, "Go on until the answer is exact.", default=False),
    Option("exact", _FIND, STOP, _SWITCH, "Search however long it takes.", default=False),
    Option("seed", _ALL, HOW, _SEED, "The seed of the random choices.", unset="a new one"),
    # This seed is not drawn, so that the same request lists the same occurrences.
    Option("seed", _FIND, HOW, _SEED, "It decides which occurrences come first.", default=0),
    Option("class", _FIND, WHAT, _CLASS, "The class: a name, an id or edges.", required=True),
    Option("limit", _FIND, WHAT, _LIMIT, "The most occurrences to list.", default=DEFAULT_LIMIT),
    Option("k", _ALL, WHAT, _K, "Vertices in a class.", required=True),
    Option("k", _ORBITS, WHAT, _size(5, 4), "Vertices in the largest classes.", required=True),
    Option("k", _FEATURES, WHAT, _K, "Vertices in the largest classes.", required=True),
    Option(
        "k",
        _COMPARE,
        WHAT,
        _K,
        "For rgf, vertices in the largest classes.",
        unset="5, or 4 if directed",
    ),
    Option("measure", _COMPARE, WHAT, _one_of(MEASURES), "The distance.", default=MEASURES[0]),
    Option("k", _FIND, WHAT, _K, "Vertices in the class, if its name does not say."),
    Option(
        "precision",
        _SAMPLED,
        STOP,
        _PRECISION,
        "Stop once every interval is within this share of its estimate.",
        excludes_exact=True,
    ),
    Option("max_tasks", _SAMPLED, STOP, _whole(1, 10**9), "Stop after this many sampling tasks."),
    Option("method", _SAMPLED, HOW, _one_of(METHOD_CHOICES), "The method.", default="auto"),
    Option("classes", _SAMPLED, WHAT, _CLASSES, "Count only these classes: names, ids or edges."),
    Option("classes", _ORBITS, WHAT, _CLASSES, "Keep only the orbits of these classes."),
    Option(
        "classes",
        _FEATURES,
        WHAT,
        _CLASSES,
        "The columns, in their order: classes of 3 to k vertices, such as another answer's.",
    ),
    Option(
        "induced",
        _CENSUS + _ORBITS + _FEATURES,
        WHAT,
        _SWITCH,
        "Count an occurrence only if its vertices have no further edges among them.",
        default=True,
        opposite=("non-induced", "Allow further edges among the vertices of an occurrence."),
    ),
    Option(
        "connected",
        _CENSUS,
        WHAT,
        _SWITCH,
        "Count only connected classes. False, at k=3, gives all 16 triads, or 4 if undirected.",
        default=True,
        opposite=("disconnected", "At k=3, count all 16 triads, or all 4 if undirected."),
    ),
    Option(
        "of",
        _ORBITS,
        WHAT,
        _one_of(("vertices", "edges")),
        "What has a row of counts.",
        default="vertices",
        choice_flag=("edges", "Give a row of counts to each edge, and not to each vertex."),
    ),
    Option(
        "confidence",
        _SAMPLED + _ORBITS + _FEATURES + _COMPARE,
        HOW,
        _CONFIDENCE,
        "How often an interval should hold the truth.",
        default=DEFAULT_CONFIDENCE,
    ),
    Option("scheme", _SAMPLED, HOW, _one_of(SCHEMES), "Which levels of the search are sampled."),
    Option("fraction", _SAMPLED, HOW, _FRACTION, "Give each task this share of the work."),
    Option("sweet_spot", _SAMPLED, HOW, _BAND, "The least and most seconds a task should take."),
    Option("initial_fraction", _SAMPLED, HOW, _FRACTION, "The first fraction that is tried."),
    Option("initial_factor", _SAMPLED, HOW, _FACTOR, "The factor by which it first grows."),
    Option(
        "random",
        _MOTIFS,
        STOP,
        _whole(1, MOST_RANDOM),
        "Stop after this many random graphs.",
        unset="as many as fit",
    ),
    Option(
        "null",
        _MOTIFS,
        NULL,
        _NULL,
        "Your own random graphs (files or a folder; over HTTP, their ids), or a null model.",
        default="degrees",
    ),
    Option(
        "keep_mutual",
        _MOTIFS,
        NULL,
        _SWITCH,
        "In the model degrees, keep each vertex's number of mutual pairs.",
        default=True,
        opposite=("no-keep-mutual", "Keep only the in- and out-degrees, and not the mutual pairs."),
    ),
    Option("null_counts", _MOTIFS, NULL, _SWITCH, "Add each random graph's counts.", default=False),
    Option(
        "draws",
        _ORBITS,
        STOP,
        _whole(1, MOST_DRAWS),
        "Estimate each row's counts from this many draws.",
        excludes_exact=True,
    ),
)


def options_of(kind: str) -> dict[str, Option]:
    return {one.name: one for one in OPTIONS if one.kinds == _ALL or kind in one.kinds}


def stop_rules(kind: str) -> list[str]:
    return [name for name, option in options_of(kind).items() if option.group == STOP]
