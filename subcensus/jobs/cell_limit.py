"""The limit on the cells of an answer that is a table."""

import os

from subcensus.errors import TooLargeError
from subcensus.options.quantities import whole

_SETTING = "SUBCENSUS_MAX_ORBIT_CELLS"
_MOST_CELLS = 10**8  # the master holds them all: 800 MB as an array
_BYTES_PER_CELL = 8


def check_cells(
    rows: int, of_rows: str, columns: int, of_columns: str, remedy: str, field: str = "k"
) -> None:
    most = whole(os.environ.get(_SETTING) or _MOST_CELLS, _SETTING, 1, 2**63)
    if (cells := rows * columns) > most:
        raise TooLargeError(
            f"the answer would hold {cells:,} {'counts' if field == 'k' else 'numbers'} ({rows:,} "
            f"{of_rows} by {columns:,} {of_columns}, {cells * _BYTES_PER_CELL / 1e6:,.1f} MB), and "
            f"the limit is {most:,}; {remedy}, or raise {_SETTING}",
            field=field,
        )
