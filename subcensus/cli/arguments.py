"""The flags of the subcommands that read a graph. Values stay text, for the library to check."""

import argparse
import os
from collections.abc import Collection
from typing import Any

from subcensus import InputError
from subcensus.cli.source import STDIN
from subcensus.options import table
from subcensus.options.table import Option

# Enough for every class up to undirected k=5, and few enough for a screen.
DEFAULT_TOP = 30

_VARIABLES = ("deadline", "precision", "exact", "max_tasks", "method", "confidence", "seed")
_GROUPS = {
    table.WHAT: None,
    table.STOP: "The first rule met ends the job. With none, {}.",
    table.NULL: None,
    table.HOW: "None of these is needed.",
}


def setting(name: str) -> str | None:
    return os.environ.get(f"SUBCENSUS_{name.upper()}") or None


def job_options(arguments: argparse.Namespace, kind: str) -> dict[str, Any]:
    """The options that were given, or else set in the environment."""
    options, stop_rules = table.options_of(kind), table.stop_rules(kind)
    given = _given(arguments, options.values())
    # A deadline left in the environment must not cut `--exact` short.
    ignored = stop_rules if given.keys() & stop_rules else []
    names = [name for name in _VARIABLES if name in options and name not in ignored]
    return {name: setting(name) for name in names if setting(name)} | given


def sources(arguments: argparse.Namespace) -> list[str]:
    given = [arguments.graph] if isinstance(arguments.graph, str) else arguments.graph
    if len(given) > 1 and STDIN in given:
        raise InputError("- stands for all the input; give it alone, or only files", field="graph")
    return given


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return _given(arguments, table.READING)


def _given(arguments: argparse.Namespace, options: Collection[Option]) -> dict[str, Any]:
    values = {option.name: getattr(arguments, option.name) for option in options}
    return {name: value for name, value in values.items() if value is not None}


def add_graph(parser: argparse.ArgumentParser, many: bool) -> None:
    group = parser.add_argument_group(table.GRAPH)
    text = "A file, compressed or not; - for stdin."
    text += " Or several, a folder, an archive, a TU data set, or a file of many graphs." * many
    name, count = ("SOURCE", "+") if many else ("GRAPH", None)
    group.add_argument("graph", metavar=name, nargs=count, help=text)
    for option in table.READING:
        _add_flags(group, option)


def add_job_options(parser: argparse.ArgumentParser, kind: str, default_stop: str) -> None:
    # A group that stays empty is left out of the help.
    groups = {
        title: parser.add_argument_group(title, text and text.format(default_stop))
        for title, text in _GROUPS.items()
    }
    for option in table.options_of(kind).values():
        _add_flags(groups[option.group], option)


def _add_flags(group: Any, option: Option) -> None:
    flag = ("-" if len(option.name) == 1 else "--") + option.name.replace("_", "-")
    text = option.describe().replace("%", "%%")
    if option.choice_flag:
        choice, text = option.choice_flag
        group.add_argument(
            f"--{choice}", action="store_const", const=choice, dest=option.name, help=text
        )
        return
    if option.value.several:
        group.add_argument(
            flag, metavar=option.value.metavar, nargs="+", action="extend", help=text
        )
        return
    if option.value.metavar:
        group.add_argument(flag, metavar=option.value.metavar, required=option.required, help=text)
        return
    switch = group.add_mutually_exclusive_group()
    if not option.default:
        switch.add_argument(flag, action="store_const", const=True, help=text)
    if option.opposite:
        name, text = option.opposite
        switch.add_argument(
            f"--{name}", action="store_const", const=False, dest=option.name, help=text
        )


def add_place(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("where to run")
    group.add_argument("--workers", metavar="N", help="Threads. Default: one for each core.")
    group.add_argument(
        "--server",
        metavar="URL",
        default=setting("server"),
        help="Run on a `subcensus serve`, with the token in SUBCENSUS_API_TOKEN if it needs one.",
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
            help=f"Print {name.upper()} in place of plain text.",
        )
    group.add_argument(
        "-o", "--output", metavar="FILE", help=f"Also write all rows: {', '.join(suffixes)}."
    )
    if has_table:
        group.add_argument(
            "--top",
            metavar="N",
            type=_top,
            default=DEFAULT_TOP,
            help=f"Rows in the table, or `all`. Default: {DEFAULT_TOP}.",
        )


def _top(text: str) -> int | None:
    if text == "all":
        return None
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is no number of rows; give 1 or more, or all")
    return int(text)
