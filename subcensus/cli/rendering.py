"""An answer as text, in pieces, so that a million rows never sit in memory at once."""

import json
from collections.abc import Iterator
from typing import Any

from subcensus.cli.kinds import Kind, Reply
from subcensus.output.wording import most_surprising


def render(kind: Kind, reply: Reply, suffix: str, title: str) -> Iterator[str]:
    """The text of a file with this suffix."""
    kind = kind.for_answer(reply.overview())
    if suffix == ".csv":
        yield from reply.csv()
    elif suffix == ".json":
        yield from _json(kind, reply)
    else:
        from subcensus.output.page import html_report

        yield html_report(_document(kind, reply), title=title)


def render_table(kind: Kind, reply: Reply, top: int | None) -> Iterator[str]:
    kind = kind.for_answer(reply.overview())
    if not kind.is_ranked:
        return (line + "\n" for line in kind.lines(_document(kind, reply, top)))
    if hasattr(reply, "most_surprising"):  # it is held here, and need not make every row
        shown = [one.to_dict() for one in reply.most_surprising(top)]
    else:
        shown = most_surprising(rows(kind, reply), top)
    return (line + "\n" for line in kind.lines(_fields(kind, reply) | {kind.rows: shown}))


def rows(kind: Kind, reply: Reply, end: int | None = None, offset: int = 0) -> Iterator[Any]:
    return (row for page in _pages(kind, reply, end, offset) for row in page[kind.rows])


def _pages(kind: Kind, reply: Reply, end: int | None, offset: int = 0) -> Iterator[dict[str, Any]]:
    """A server may send fewer rows than were asked for, so only an empty page is the last."""
    while end is None or offset < end:
        wanted = kind.rows_per_page if end is None else min(end - offset, kind.rows_per_page)
        page = reply.to_dict(limit=wanted, offset=offset)
        if not page[kind.rows]:
            return
        yield page
        offset += len(page[kind.rows])


def _document(kind: Kind, reply: Reply, end: int | None = None) -> dict[str, Any]:
    pages = [*_pages(kind, reply, end)]
    lists = {key: [row for page in pages for row in page[key]] for key in (kind.rows, *kind.beside)}
    return _fields(kind, reply) | lists


def _fields(kind: Kind, reply: Reply) -> dict[str, Any]:
    paged = kind.rows, *kind.beside
    return {name: value for name, value in reply.to_dict(limit=0).items() if name not in paged}


def _json(kind: Kind, reply: Reply) -> Iterator[str]:
    """A line for each field and for each row, which suits both `jq` and `grep`."""
    yield "{\n"
    for name, value in _fields(kind, reply).items():
        yield f"  {json.dumps(name)}: {json.dumps(value)},\n"
    yield f"  {json.dumps(kind.rows)}: ["
    beside, comma = {key: list[Any]() for key in kind.beside}, ""
    for page in _pages(kind, reply, None):
        for row in page[kind.rows]:
            yield f"{comma}\n    {json.dumps(row)}"
            comma = ","
        for key, items in beside.items():
            items += page[key]
    yield "\n  ]"
    for key, items in beside.items():
        yield f",\n  {json.dumps(key)}: {json.dumps(items)}"
    yield "\n}\n"
