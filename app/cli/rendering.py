"""An answer as text, in pieces, so that a million rows never sit in memory at once."""

import json
from collections.abc import Iterator
from typing import Any

from app.cli.kinds import Kind, Reply

_ROWS_PER_PAGE = 50_000


def render(kind: Kind, reply: Reply, suffix: str, title: str) -> Iterator[str]:
    """The text of a file with this suffix."""
    if suffix == ".csv":
        yield from reply.csv()
    elif suffix == ".json":
        yield from _json(kind, reply)
    else:
        from subcensus.report import html_report

        yield html_report(_first_rows(kind, reply, None), title=title)


def render_table(kind: Kind, reply: Reply, top: int | None) -> Iterator[str]:
    return (line + "\n" for line in kind.lines(_first_rows(kind, reply, top)))


def _first_rows(kind: Kind, reply: Reply, limit: int | None) -> dict[str, Any]:
    return reply.overview() | {kind.rows: list(_rows(kind, reply, limit))}


def _rows(kind: Kind, reply: Reply, limit: int | None) -> Iterator[Any]:
    """A server may send fewer rows than were asked for, so only an empty page is the end."""
    offset = 0
    while limit is None or offset < limit:
        wanted = _ROWS_PER_PAGE if limit is None else min(limit - offset, _ROWS_PER_PAGE)
        page = reply.to_dict(limit=wanted, offset=offset)[kind.rows]
        if not page:
            return
        yield from page
        offset += len(page)


def _json(kind: Kind, reply: Reply) -> Iterator[str]:
    """A line for each field and for each row, which suits both `jq` and `grep`."""
    yield "{\n"
    for name, value in reply.overview().items():
        yield f"  {json.dumps(name)}: {json.dumps(value)},\n"
    yield f"  {json.dumps(kind.rows)}: ["
    for number, row in enumerate(_rows(kind, reply, None)):
        yield f"{',' if number else ''}\n    {json.dumps(row)}"
    yield "\n  ]\n}\n"
