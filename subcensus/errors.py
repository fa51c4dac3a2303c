"""The errors that subcensus raises."""


class SubcensusError(Exception):
    """Base of every error raised on purpose. The message is meant for the user."""


class InputError(SubcensusError, ValueError):
    """The graph or an option is wrong; `field` or `line` says where, when that is known."""

    def __init__(self, message: str, *, field: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.line = line


class TooLargeError(InputError):
    """The input is past a configured limit on edges, vertices or bytes."""


class SeveralGraphsError(InputError):
    """The input holds several graphs where one was wanted."""

    REMEDY = "To count them all, use features, orbits or compare, or read them as a collection."
