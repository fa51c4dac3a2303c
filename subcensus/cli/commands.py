"""The subcommands that read a graph."""

import argparse
import functools
from typing import Any

from subcensus.cli import arguments, kinds
from subcensus.cli.running import run_info, run_job


def add_parsers(subparsers: Any) -> None:
    for command, kind in kinds.COMMANDS.items():
        parser = _add(subparsers, command, kind.usage, kind.purpose, kind.takes_many)
        arguments.add_job_options(parser, kind.name, kind.default_stop)
        arguments.add_output(parser, kind.suffixes, has_table=not kind.streams)
        arguments.add_place(parser)
        parser.set_defaults(run=functools.partial(run_job, kind))
    parser = _add(
        subparsers, "info", "SOURCE...", "show how a file is read, and what is dropped", True
    )
    parser.add_argument("--json", action="store_true", help="Print JSON.")
    parser.set_defaults(run=run_info)


def _add(
    subparsers: Any, name: str, usage: str, purpose: str, many: bool
) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        name,
        help=purpose,
        description=f"{purpose[0].upper()}{purpose[1:]}.",
        usage=f"subcensus {name} {usage} [options]",
        allow_abbrev=False,
    )
    arguments.add_graph(parser, many)
    return parser
