"""What a user does with a message: set the option that it names, and read again."""

import re

from subcensus.errors import InputError
from subcensus.readers.load import read_graph

_SUGGESTION = re.compile(r"[Ss]et the option (\w+) to (?!a |one |the )(\S+?)[.,;]?(?= |$)")
_SWITCHES = {"true": True, "false": False}


def attempt(source, **options):
    """The graph, or None if it is refused, and the messages."""
    try:
        graph = read_graph(source.encode() if isinstance(source, str) else source, **options)
    except InputError as error:
        return None, [str(error)]
    return graph, list(graph.report.warnings)


def suggestions(messages):
    found = (pair for message in messages for pair in _SUGGESTION.findall(message))
    return [{name: _SWITCHES.get(value, value)} for name, value in found]


def settled(source, is_right, steps=3, **options):
    """The options, all taken from messages, that give the right graph and no warning; or None."""
    graph, messages = attempt(source, **options)
    if graph is not None and not messages:
        return options if is_right(graph) else None
    for advice in suggestions(messages) if steps else []:
        if advice.keys().isdisjoint(options):
            found = settled(source, is_right, steps - 1, **options, **advice)
            if found is not None:
                return found
    return None
