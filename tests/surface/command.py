"""What a shell script can rely on."""

import argparse

from subcensus.cli.main import build_parser
from subcensus.cli.status import ExitStatus


def subcommands():
    actions = build_parser()._actions
    return next(one for one in actions if isinstance(one, argparse._SubParsersAction)).choices


def facts():
    yield from (f"exit status {status.value}: {status.name.lower()}" for status in ExitStatus)
    for action in build_parser()._actions:
        yield from (f"subcensus {flag}" for flag in action.option_strings)
    for name, parser in subcommands().items():
        for action in parser._actions:
            value = " VALUE" if action.option_strings and action.nargs != 0 else ""
            need = " (required)" if action.required else ""
            for flag in action.option_strings or [action.dest.upper()]:
                yield f"subcensus {name} {flag}{value}{need}"
