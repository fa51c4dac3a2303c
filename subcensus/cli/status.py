"""The command's exit statuses."""

from enum import IntEnum


class ExitStatus(IntEnum):
    ANSWER = 0
    FAILURE = 1
    BAD_INPUT = 2
    INTERRUPTED = 130
