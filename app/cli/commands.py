"""The subcommands that read a graph."""

import argparse
import functools
from typing import Any

from app.cli import arguments, kinds
from app.cli.running import run_info, run_job


def add_parsers(subparsers: Any) -> None:
    _add_count(subparsers)
    _add_info(subparsers)


def _add_count(subparsers: Any) -> None:
    parser = _add(subparsers, "count", "GRAPH -k K", "count each connected class of k vertices")
    _add_classes(parser.add_argument_group("what to count"))
    arguments.add_stop_rules(parser)
    _finish(parser, kinds.CENSUS, ("k", "classes"))
    arguments.add_sampling(parser)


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


def _add_classes(group: Any) -> None:
    group.add_argument(
        "-k", required=True, help="vertices in a class: 3 to 10, or 3 to 8 if directed"
    )
    group.add_argument(
        "--classes",
        metavar="A,B",
        help="only these: names (5-clique), ids (u3-238), G8, 030T, or edges ('a>b b>c')",
    )


def _finish(parser: argparse.ArgumentParser, kind: kinds.Kind, own: tuple[str, ...]) -> None:
    """`own` names the options that this kind of job adds to the shared ones."""
    arguments.add_output(parser, kind.suffixes)
    arguments.add_place(parser)
    parser.set_defaults(run=functools.partial(run_job, kind, own))
