"""What a task of `trees` asks for, and its form in the task's options."""

import base64
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.records import Record

FIRST_HALVINGS = 6  # of a parent that the order does not name
NEVER = 64


class Order(NamedTuple):
    draws: Ints  # [layer, drawn shape], for each fold
    parents: Ints  # canonical codes
    halvings: Array  # uint8, by parent: a draw of it is extended with the chance 2^-halvings

    def to_options(self) -> Record:
        return {
            "draws": self.draws.tolist(),
            "parents": _to_text(self.parents),
            "halvings": _to_text(self.halvings),
        }

    @classmethod
    def from_options(cls, options: Record) -> "Order":
        return cls(
            np.array(options["draws"], np.int64),
            np.frombuffer(base64.b64decode(options["parents"]), np.int64),
            halvings_in(options),
        )


def halvings_in(options: Record) -> Array:
    return np.frombuffer(base64.b64decode(options["halvings"]), np.uint8)


def _to_text(numbers: Array) -> str:
    """There can be 100,000 parents, which as JSON numbers would take longer than a short task."""
    return base64.b64encode(numbers.tobytes()).decode()
