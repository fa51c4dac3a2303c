"""The GRAPH argument."""

import sys
from typing import BinaryIO

from subcensus import InputError
from subcensus.cli.terminal import say

STDIN = "-"


def standard_input() -> BinaryIO:
    if sys.stdin is None:
        raise InputError("standard input is closed; name a file, or pipe one in", field="graph")
    if sys.stdin.isatty():
        say("Type the edges, one to a line, then Ctrl-D.")
    return sys.stdin.buffer
