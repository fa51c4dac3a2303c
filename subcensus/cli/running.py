"""A subcommand from its arguments to its exit status."""

import argparse
import json
from pathlib import Path
from typing import Any

from subcensus.cli import local
from subcensus.cli.arguments import job_options, reading_options, setting, sources
from subcensus.cli.kinds import Kind, Reply, Watch
from subcensus.cli.output import OutputFile, print_pieces
from subcensus.cli.progress import show_progress
from subcensus.cli.rendering import render, render_table
from subcensus.cli.source import STDIN
from subcensus.cli.status import ExitStatus
from subcensus.cli.streaming import ReaderGoneError, Stream
from subcensus.cli.terminal import is_interactive, library_messages, say, show
from subcensus.output.text import graph_lines, occurrence_summary
from subcensus.readers.files.listing import files_of


def run_info(arguments: argparse.Namespace) -> ExitStatus:
    with library_messages():
        graph = local.read_any(sources(arguments), reading_options(arguments), needs_many=False)
        described = graph.summary().describe()
    lines = [json.dumps(described, indent=2)] if arguments.json else graph_lines(described)
    print_pieces(line + "\n" for line in lines)
    _warn(described)
    return ExitStatus.ANSWER


def run_job(kind: Kind, arguments: argparse.Namespace) -> ExitStatus:
    file = stream = None
    inputs = sources(arguments)
    if arguments.output is not None:
        file = OutputFile(arguments.output, kind.suffixes, _files_read(kind, inputs))
    if kind.streams and arguments.printed != ".json":
        stream = Stream(kind, as_csv=arguments.printed == ".csv", outlasts_reader=bool(file))
    with library_messages():
        try:
            reply = _run(kind, arguments, stream.watch if stream else _progress_bar())
        except ReaderGoneError:
            return ExitStatus.ANSWER
        overview = reply.overview()
        is_empty = kind.is_empty(overview)
        saved = file is None or is_empty or _save(kind, reply, file, inputs)

    if stream:
        if stream.finish(reply):
            say(occurrence_summary(overview))
    elif printed := arguments.printed or (None if saved else ".json"):
        print_pieces(render(kind, reply, printed, ""))
    else:
        print_pieces(render_table(kind, reply, arguments.top))
    _warn(overview)
    if file and is_empty:
        say(f"There is no answer, so {file.name} was not written.")
    if overview["status"] == "cancelled":
        return ExitStatus.INTERRUPTED
    return ExitStatus.ANSWER if saved and not is_empty else ExitStatus.FAILURE


def _files_read(kind: Kind, inputs: list[str]) -> list[str]:
    if not kind.takes_many or inputs == [STDIN]:
        return inputs
    return [str(path) for _, path in files_of([Path(one).expanduser() for one in inputs])[0]]


def _progress_bar() -> Watch | None:
    """Without a terminal there is no bar, so the job makes no interim answers."""
    return (lambda reply: show_progress(reply.overview())) if is_interactive() else None


def _run(kind: Kind, arguments: argparse.Namespace, watch: Watch | None) -> Reply:
    reading, given = reading_options(arguments), job_options(arguments, kind.name)
    if not arguments.server:
        workers = setting("workers") if arguments.workers is None else arguments.workers
        return local.run(kind, sources(arguments), reading, given, workers, watch)
    from subcensus.cli import remote

    if arguments.workers is not None:
        say("warning: --workers is ignored, since the server has workers of its own")
    return remote.run(kind, sources(arguments), reading, given, arguments.server, watch)


def _save(kind: Kind, reply: Reply, file: OutputFile, inputs: list[str]) -> bool:
    show(f"Writing {file.name}")
    title = Path(inputs[0]).name if len(inputs) == 1 and inputs != [STDIN] else ""
    try:
        file.write(render(kind, reply, file.suffix, title))
    except OSError as error:
        say(f"error: cannot write {file.name}: {error.strerror}; the whole answer is printed")
        return False
    return True


def _warn(answer: dict[str, Any]) -> None:
    for warning in answer["warnings"]:
        say(f"warning: {warning}")
