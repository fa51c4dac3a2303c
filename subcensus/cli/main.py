"""The command's entry point: choose a subcommand, and turn its errors into exit statuses.

Each subcommand imports NumPy, Numba and the service only once it runs, so `--help` is instant.
"""

import argparse
import sys
from collections.abc import Sequence
from typing import NoReturn

from subcensus import InputError, SubcensusError, __version__
from subcensus.cli import commands, serve
from subcensus.cli.null_graphs import with_single_values_bound
from subcensus.cli.status import ExitStatus
from subcensus.cli.terminal import prepare_streams, say

_EXAMPLES = """\
examples:
  subcensus count edges.txt -k 4               the best answer that 10 s allow
  subcensus count edges.txt -k 5 --exact       exact, however long that takes
  subcensus motifs arcs.txt -k 3 --directed    which classes are surprising
  subcensus find edges.txt --class 5-clique    where one of them occurs
  subcensus features folder/ -k 4 -o x.csv     a row of counts for each graph
  subcensus count --help                       all the options of one command
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(f"error: {message}; see `{self.prog} --help`")
        sys.exit(ExitStatus.BAD_INPUT)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="subcensus",
        description="Count every connected k-vertex shape in a graph, on a deadline, with error "
        "bars.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"subcensus {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    commands.add_parsers(subparsers)
    serve.add_parsers(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams()
    parser = build_parser()
    arguments = parser.parse_args(with_single_values_bound(sys.argv[1:] if argv is None else argv))
    if "run" not in arguments:
        parser.print_help(sys.stderr)
        return ExitStatus.BAD_INPUT
    try:
        return arguments.run(arguments) or ExitStatus.ANSWER
    except (SubcensusError, OSError) as error:
        say(f"error: {error}")
        return ExitStatus.BAD_INPUT if isinstance(error, InputError) else ExitStatus.FAILURE
    except MemoryError:
        say("error: out of memory; try a smaller k, fewer --workers, or only some --classes")
        return ExitStatus.FAILURE
    except KeyboardInterrupt:
        say("Interrupted.")
        return ExitStatus.INTERRUPTED
