"""NetworkX's multiline adjacency list: a vertex and a count, then a line for each neighbour."""

import re
from collections.abc import Iterable, Iterator

from subcensus.errors import InputError
from subcensus.readers.attributes import printed_attributes
from subcensus.readers.files.effort import Effort
from subcensus.readers.files.listed import ListedGraph
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import filled_lines
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import CUT_OFF, bad_line, counted, shown

_VERTEX = re.compile(r"(.*[^\s,;|])[\s,;|]++([0-9]{1,18})")
_SEPARATOR = re.compile(r"[\s,;|]")
_ATTRIBUTES = re.compile(r"[\s,;|]\{(?=['\"}])")
_SNIFFED_LINES = 300


def read_multiline(text: Stream, reading: Reading) -> Parsed:
    effort = Effort(reading.limits)
    graph = ListedGraph("multiline", effort, reading)
    for vertex, neighbour, attributes in _entries(effort.each(filled_lines(text, "#"))):
        if neighbour is None:
            graph.edges.vertex(vertex)
        else:
            graph.edge(vertex, neighbour, printed_attributes(attributes))
    return graph.completed(graph.edges.parsed("multiline"))


def looks_like_multiline(head: str, complete: bool) -> bool:
    """Whether the counts fit the lines, in a file that is no plain adjacency list."""
    # Any number of vertices without neighbours may come before the first attributes.
    most = len(head) if "{" in head else _SNIFFED_LINES
    texts = head.split("\n", most)
    complete = complete and len(texts) <= most
    filled = (line.strip() for line in (texts if complete else texts[:-1]))
    lines = [line for line in filled if line and line[0] != "#"]
    entries, whole = [], True
    try:
        for entry in _entries(enumerate(lines)):
            entries.append(entry)
    except InputError:
        whole = False
    fits = len(entries) == len(lines) and (whole or not complete)
    one_word = not any(_SEPARATOR.search(label or vertex) for vertex, label, _ in entries)
    if any(attributes for _, _, attributes in entries):
        return fits or one_word  # a line of an edge list has two labels before its attributes
    # Without attributes, one vertex's lines could be an edge and some lines that lack an end.
    if not (fits and one_word) or len({vertex for vertex, label, _ in entries if label}) < 2:
        return False
    # In a plain list, each vertex starts one line, and so each "count" would be such a vertex.
    firsts = [neighbour or vertex for vertex, neighbour, _ in entries]
    counts = {match[2] for match in map(_VERTEX.fullmatch, lines) if match}
    return len({*firsts}) < len(firsts) or (whole and complete and not counts <= {*firsts})


def _entries(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[str, str | None, str]]:
    """For each line: the vertex, the neighbour (None on the vertex's own) and the attributes."""
    vertex, left, number = "", 0, 0
    for number, line in lines:
        if left:
            left -= 1
            start = _ATTRIBUTES.search(line)
            if start and not line.endswith("}"):
                raise bad_line(number, f"has attributes without their closing brace. {CUT_OFF}")
            cut = start.start() if start else len(line)
            yield vertex, line[:cut].rstrip(), line[cut:]
        elif match := _VERTEX.fullmatch(line):
            vertex, left = match[1], int(match[2])
            yield vertex, None, ""
        else:
            raise bad_line(
                number, f"({shown(line)}) should be a vertex and the number of its neighbours."
            )
    if left:
        raise bad_line(
            number,
            f"ends the file {counted(left, 'neighbour')} short of {shown(vertex)}'s. {CUT_OFF}",
        )
