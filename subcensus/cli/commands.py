"""The subcommands that read a graph."""

import argparse
import functools
from typing import Any

from subcensus.cli import arguments, kinds
from subcensus.cli.running import run_info, run_job

_NOTATIONS = "names (5-clique), ids (u3-238), G8, 030T, or edges ('a>b b>c')"
_CENSUS_SIZES = "3 to 10, or 3 to 8 if directed"


def add_parsers(subparsers: Any) -> None:
    for add in (_add_count, _add_motifs, _add_orbits, _add_find, _add_info):
        add(subparsers)


def _add_count(subparsers: Any) -> None:
    parser = _add(subparsers, "count", "GRAPH -k K", "count each connected class of k vertices")
    _add_classes(parser, _CENSUS_SIZES)
    arguments.add_sampling_stop_rules(arguments.add_stop_rules(parser, "once counts are exact"))
    _add_job(parser, kinds.CENSUS)
    arguments.add_sampling(parser)


def _add_motifs(subparsers: Any) -> None:
    purpose = "score each class against random graphs with the same degrees"
    parser = _add(subparsers, "motifs", "GRAPH -k K", purpose)
    _add_classes(parser, _CENSUS_SIZES)
    null = parser.add_argument_group("the random graphs")
    null.add_argument("--random", metavar="N", help="how many (default: what the deadline allows)")
    null.add_argument(
        "--no-keep-mutual",
        action="store_const",
        const=False,
        dest="keep_mutual",
        help="keep only in- and out-degrees, not each vertex's mutual pairs",
    )
    null.add_argument(
        "--null-counts",
        action="store_const",
        const=True,
        help="add each random graph's counts to JSON and CSV",
    )
    arguments.add_sampling_stop_rules(arguments.add_stop_rules(parser, "count every graph exactly"))
    _add_job(parser, kinds.MOTIFS)
    arguments.add_sampling(parser)


def _add_orbits(subparsers: Any) -> None:
    purpose = "count how often each vertex stands in each position of each class"
    parser = _add(subparsers, "orbits", "GRAPH -k K", purpose)
    what = _add_classes(parser, "3 to 5, or 3 to 4 if directed; smaller classes are included")
    arguments.add_seed(what)
    stop = arguments.add_stop_rules(parser, "once counts are exact")
    stop.add_argument("--draws", metavar="N", help="estimate from this many draws for each vertex")
    _add_job(parser, kinds.ORBITS)


def _add_find(subparsers: Any) -> None:
    purpose = "list the occurrences of one class, by the graph's own labels"
    parser = _add(subparsers, "find", "GRAPH --class A", purpose)
    what = parser.add_argument_group("what to find")
    what.add_argument("--class", metavar="A", required=True, help=f"one of the {_NOTATIONS}")
    what.add_argument("--limit", metavar="N", help="the most occurrences to list (default: 1000)")
    what.add_argument("-k", help="the size of the class, if its name does not say")
    arguments.add_seed(what, default="0")
    arguments.add_stop_rules(parser, "only at the limit, or once all are found")
    _add_job(parser, kinds.FIND)


def _add_info(subparsers: Any) -> None:
    parser = _add(subparsers, "info", "GRAPH", "show how a file is read, and what is dropped")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(run=run_info)


def _add(subparsers: Any, name: str, usage: str, purpose: str) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        name,
        help=purpose,
        description=f"{purpose[0].upper()}{purpose[1:]}.",
        usage=f"subcensus {name} {usage} [options]",
        allow_abbrev=False,
    )
    arguments.add_graph(parser)
    return parser


def _add_classes(parser: argparse.ArgumentParser, sizes: str) -> Any:
    group = parser.add_argument_group("what to count")
    group.add_argument("-k", required=True, help=f"vertices in a class: {sizes}")
    group.add_argument("--classes", metavar="A,B", help=f"only these: {_NOTATIONS}")
    return group


def _add_job(parser: argparse.ArgumentParser, kind: kinds.Kind) -> None:
    arguments.add_output(parser, kind.suffixes, has_table=not kind.streams)
    arguments.add_place(parser)
    parser.set_defaults(run=functools.partial(run_job, kind))
