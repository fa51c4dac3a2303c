"""How much input a reader takes before it refuses."""

import os
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral

from subcensus.errors import InputError, TooLargeError
from subcensus.graph.csr import MAX_EDGES, MAX_VERTICES

DEFAULT_MAX_EDGES = 100_000_000
DEFAULT_MAX_BYTES = 4_000_000_000

# The most that is held at once of one line, tag or value: a hub's two million neighbours fit.
MAX_PIECE = 16_000_000
MAX_DEPTH = 100
# Comments and blank lines may take this much, and some bytes more for each byte of data.
MAX_SKIPPED = 250_000_000
_SKIPPED_PER_KEPT = 10

# A header declares vertices at no cost to the file, while each costs the reader memory.
_EDGES_PER_ISOLATED_VERTEX = 10
_ISOLATED_VERTICES_ALWAYS_ALLOWED = 100_000

_RAISE_EDGES = "Raise max_edges (SUBCENSUS_MAX_EDGES) to read it."


@dataclass(frozen=True)
class Limits:
    edges: int
    bytes: int

    @classmethod
    def of(cls, max_edges: int | None, max_bytes: int | None) -> "Limits":
        """The limits that were given, else the environment's, else the defaults."""
        edges = _setting("max_edges", max_edges, DEFAULT_MAX_EDGES)
        return cls(min(edges, MAX_EDGES), _setting("max_bytes", max_bytes, DEFAULT_MAX_BYTES))

    def check_edges(self, count: int) -> None:
        if count > self.edges:
            raise TooLargeError(
                f"The graph has more than the limit of {self.edges:,} edges. {_RAISE_EDGES}",
                field="graph",
            )

    def check_vertices(self, count: int, edges: int | None = None) -> None:
        """Refuse more vertices than go with `edges`, or with the limit while those are unknown."""
        isolated = max(self.edges // _EDGES_PER_ISOLATED_VERTEX, _ISOLATED_VERTICES_ALWAYS_ALLOWED)
        most = min(2 * (self.edges if edges is None else edges) + isolated, MAX_VERTICES)
        if count > most:
            raise TooLargeError(
                f"The graph has {count:,} vertices or more, past the limit of {most:,}. "
                + _RAISE_EDGES,
                field="graph",
            )

    def check_bytes(self, count: int) -> None:
        if count > self.bytes:
            raise TooLargeError(
                f"The file is larger, unpacked, than the limit of {self.bytes:,} bytes. "
                "Raise max_bytes (SUBCENSUS_MAX_BYTES) to read it.",
                field="graph",
            )


def check_piece(size: int, line: int) -> None:
    if size > MAX_PIECE:
        raise TooLargeError(
            f"Line {line} starts a line or value of more than {MAX_PIECE:,} bytes, which is the "
            "limit. Check that this is a graph file and that its quotes are closed.",
            field="graph",
            line=line,
        )


def check_skipped(skipped: int, kept: int, line: int) -> None:
    """Refuse a text that is nearly all comments and blank lines. Both sizes are in bytes."""
    if skipped > MAX_SKIPPED + _SKIPPED_PER_KEPT * kept:
        raise TooLargeError(
            f"By line {line:,}, comments and blank lines take over {MAX_SKIPPED:,} bytes, which "
            "is the limit. Remove them.",
            field="graph",
            line=line,
        )


def check_depth(depth: int, line: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(
            f"Line {line} is nested more than {MAX_DEPTH} levels deep, which is the limit. "
            "Check that this is a graph file and that its brackets or tags are closed.",
            field="graph",
            line=line,
        )


def _setting(name: str, given: int | None, default: int) -> int:
    if given is not None:
        if not isinstance(given, Integral) or given < 0:
            raise InputError(f"{name} must be a whole number, not {given!r}.", field=name)
        return int(given)
    variable = f"SUBCENSUS_{name.upper()}"
    text = os.environ.get(variable, "").strip()
    try:
        value = Decimal(text or default)
        if value >= 0 and value == value.to_integral_value():
            return int(min(value, Decimal(2**63)))
    except ArithmeticError:
        pass
    raise InputError(f"{variable} must be a whole number such as 5e8, not {text!r}.", field=name)
