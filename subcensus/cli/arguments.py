"""The options that subcommands share. Values stay text, for the library to check."""

import argparse
import os
from typing import Any

from subcensus.options.table import DEFAULT_CONFIDENCE, DEFAULT_DEADLINE, METHOD_CHOICES, SCHEMES
from subcensus.readers.formats import FORMATS

# Enough for every class up to undirected k=5, and few enough for a screen.
DEFAULT_TOP = 30

_STOP_RULES = ("deadline", "precision", "exact", "max_tasks")
_SETTINGS = ("method", "confidence", "seed")
_SEARCH = ("scheme", "fraction", "sweet_spot", "initial_fraction", "initial_factor")
SHARED_OPTIONS = (*_STOP_RULES, *_SETTINGS, *_SEARCH)


def setting(name: str) -> str | None:
    return os.environ.get(f"SUBCENSUS_{name.upper()}") or None


def job_options(arguments: argparse.Namespace, own: tuple[str, ...]) -> dict[str, Any]:
    """The options that were given, or else set in the environment."""
    given = {name: getattr(arguments, name, None) for name in (*own, *SHARED_OPTIONS)}
    # A deadline left in the environment must not cut `--exact` short.
    has_stop_rule = any(given.get(name) is not None for name in (*_STOP_RULES, "random", "draws"))
    for name in _SETTINGS if has_stop_rule else _SETTINGS + _STOP_RULES:
        if name in arguments and given[name] is None:
            given[name] = setting(name)
    return {name: value for name, value in given.items() if value is not None}


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in ("directed", "format", "columns")}
    return {name: value for name, value in given.items() if value is not None}


def add_graph(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the graph")
    group.add_argument("graph", metavar="GRAPH", help="a file, compressed or not; - for stdin")
    direction = group.add_mutually_exclusive_group()
    direction.add_argument(
        "--directed",
        action="store_const",
        const=True,
        help="edges have a direction (default: as the file declares, else undirected)",
    )
    direction.add_argument(
        "--undirected", action="store_const", const=False, dest="directed", help="they have none"
    )
    group.add_argument("--format", metavar="F", help=f"{', '.join(FORMATS)} (default: detected)")
    group.add_argument(
        "--columns", metavar="A,B", help="the source and target columns, by name or from 1"
    )


def add_stop_rules(parser: argparse.ArgumentParser, exact: str) -> Any:
    """The rules that every kind of job has. Gives the group, for a kind to add its own."""
    group = parser.add_argument_group(
        "when to stop",
        f"The first rule met ends the job. With none, it has {DEFAULT_DEADLINE:g} s.",
    )
    group.add_argument("--deadline", metavar="TIME", help="500ms, 10s, 2m, or an RFC 3339 time")
    group.add_argument("--exact", action="store_const", const=True, help=exact)
    return group


def add_sampling_stop_rules(group: Any) -> None:
    group.add_argument(
        "--precision", metavar="SHARE", help="once every interval is within this share, as in 1%%"
    )
    group.add_argument("--max-tasks", metavar="N", help="after this many sampling tasks")


def add_sampling(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how to count", "None of these is needed.")
    group.add_argument("--method", metavar="M", help=f"{', '.join(METHOD_CHOICES)} (default: auto)")
    group.add_argument(
        "--confidence",
        metavar="SHARE",
        help=f"how often an interval holds the truth (default: {DEFAULT_CONFIDENCE:.0%}%)",
    )
    add_seed(group)
    group.add_argument("--scheme", help=f"{', '.join(SCHEMES)}: which levels are sampled")
    group.add_argument(
        "--fraction", metavar="SHARE", help="of the work in each task; skips the search for it"
    )
    group.add_argument(
        "--sweet-spot", metavar="LOW,HIGH", help="the least and most seconds a task should take"
    )
    group.add_argument("--initial-fraction", metavar="SHARE", help="where the search starts")
    group.add_argument("--initial-factor", metavar="X", help="the search's first step")


def add_seed(group: Any, default: str = "a new one") -> None:
    group.add_argument("--seed", metavar="S", help=f"of the random choices (default: {default})")


def add_place(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("where to run")
    group.add_argument("--workers", metavar="N", help="threads (default: one for each core)")
    group.add_argument(
        "--server",
        metavar="URL",
        default=setting("server"),
        help="run on a `subcensus serve`, with the token in SUBCENSUS_API_TOKEN if it needs one",
    )


def add_output(parser: argparse.ArgumentParser, suffixes: tuple[str, ...], has_table: bool) -> None:
    group = parser.add_argument_group("output")
    form = group.add_mutually_exclusive_group()
    for name in ("json", "csv"):
        form.add_argument(
            f"--{name}",
            action="store_const",
            const=f".{name}",
            dest="printed",
            help=f"print {name.upper()} in place of plain text",
        )
    group.add_argument(
        "-o", "--output", metavar="FILE", help=f"also write all rows: {', '.join(suffixes)}"
    )
    if has_table:
        group.add_argument(
            "--top",
            metavar="N",
            type=_top,
            default=DEFAULT_TOP,
            help=f"rows in the table, or `all` (default: {DEFAULT_TOP})",
        )


def _top(text: str) -> int | None:
    if text == "all":
        return None
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is no number of rows; give 1 or more, or all")
    return int(text)
