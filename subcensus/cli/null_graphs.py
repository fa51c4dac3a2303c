"""The values of `--null`: a model's name, or the files and folders of the user's random graphs."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from subcensus import InputError
from subcensus.cli.terminal import say
from subcensus.options.table import NULL_MODELS
from subcensus.readers.files.listing import by_number


def with_single_values_bound(argv: Sequence[str]) -> list[str]:
    """`--null` takes several files, but only one model or folder, so GRAPH may follow those."""
    words = [*argv]
    for place in reversed(range(len(words) - 1)):
        value = words[place + 1]
        if words[place] == "--null" and (value in NULL_MODELS or Path(value).is_dir()):
            words[place : place + 2] = [f"--null={value}"]
    return words


def split_null(given: dict[str, Any], graph: str) -> tuple[dict[str, Any], list[str]]:
    """The options with at most a model's name as `null`, and the files of the random graphs."""
    given = dict(given)
    values = given.pop("null", [])
    if len(values) == 1 and values[0] in NULL_MODELS:
        return given | {"null": values[0]}, []
    return given, [file for value in values for file in _files(value, Path(graph))]


def _files(value: str, graph: Path) -> list[str]:
    path = Path(value).expanduser()
    if not (value and path.exists()):
        raise InputError(
            f"null is {value!r}, which is no file or folder; give those of your random graphs, "
            f"or one of {', '.join(NULL_MODELS)}",
            field="null",
        )
    if not path.is_dir():
        return [value]
    files = [file for file in path.iterdir() if file.is_file() and not file.name.startswith(".")]
    others = [file for file in files if not (graph.exists() and file.samefile(graph))]
    if len(others) < len(files):
        say(f"{graph.name} is the real graph, so it is left out of the random graphs in {value}.")
    if not others:
        raise InputError(f"the folder {value} holds no random graphs", field="null")
    return sorted(map(str, others), key=by_number)
