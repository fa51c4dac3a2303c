"""A subcommand from its arguments to its exit status."""

import argparse
import json
from pathlib import Path
from typing import Any

from app.cli import local
from app.cli.arguments import job_options, reading_options, setting
from app.cli.kinds import Kind, Reply
from app.cli.output import OutputFile, print_pieces
from app.cli.rendering import render, render_table
from app.cli.status import ExitStatus
from app.cli.tables import graph_lines
from app.cli.terminal import library_messages, say, show


def run_info(arguments: argparse.Namespace) -> ExitStatus:
    with library_messages():
        described = local.read(arguments.graph, reading_options(arguments)).summary().describe()
    lines = [json.dumps(described, indent=2)] if arguments.json else graph_lines(described)
    print_pieces(line + "\n" for line in lines)
    _warn(described)
    return ExitStatus.ANSWER


def run_job(kind: Kind, own: tuple[str, ...], arguments: argparse.Namespace) -> ExitStatus:
    file = None
    if arguments.output is not None:
        file = OutputFile(arguments.output, kind.suffixes, arguments.graph)
    with library_messages():
        reply = _run(kind, job_options(arguments, own), arguments)
        overview = reply.overview()
        # Nothing is worth less than whatever the file holds now.
        is_empty = kind.is_empty(overview)
        saved = file is None or is_empty or _save(kind, reply, file, arguments.graph)
    if printed := arguments.printed or (None if saved else ".json"):
        print_pieces(render(kind, reply, printed, ""))
    else:
        print_pieces(render_table(kind, reply, arguments.top))
    _warn(overview)
    if file and is_empty:
        say(f"There is no answer, so {file.name} was not written.")
    if overview["status"] == "cancelled":
        return ExitStatus.INTERRUPTED
    return ExitStatus.ANSWER if saved and not is_empty else ExitStatus.FAILURE


def _run(kind: Kind, given: dict[str, Any], arguments: argparse.Namespace) -> Reply:
    reading = reading_options(arguments)
    if not arguments.server:
        workers = setting("workers") if arguments.workers is None else arguments.workers
        return local.run(kind, arguments.graph, reading, given, workers)
    from app.cli import remote

    if arguments.workers is not None:
        say("warning: --workers is ignored, since the server has workers of its own")
    return remote.run(kind, arguments.graph, reading, given, arguments.server)


def _save(kind: Kind, reply: Reply, file: OutputFile, graph: str) -> bool:
    show(f"Writing {file.name}")
    try:
        file.write(render(kind, reply, file.suffix, "" if graph == "-" else Path(graph).name))
    except OSError as error:
        say(f"error: cannot write {file.name}: {error.strerror}; the whole answer is printed")
        return False
    return True


def _warn(answer: dict[str, Any]) -> None:
    for warning in answer["warnings"]:
        say(f"warning: {warning}")
