"""What a Python program can rely on."""

import dataclasses
import inspect

import subcensus
from subcensus.classes.graph_class import GraphClass
from subcensus.graph.graph import Report
from subcensus.jobs.census.result import Interval
from subcensus.jobs.orbits.catalog import Orbit

# Not exported, but reached through the attributes of what is.
_REACHED = (GraphClass, Interval, Orbit, Report)
_PROTOCOLS = {"__array__", "__getitem__", "__iter__", "__len__", "_repr_html_"}
# These have no underscore because other modules use them. The manual does not offer them.
_INTERNAL = {
    *("from_record", "to_record", "overview", "table", "labelled", "counted_at"),
    *("csr", "origin", "summary", "code", "size"),
}


def facts():
    exported = [getattr(subcensus, name) for name in subcensus.__all__]
    yield from (f"subcensus.{name}" for name in subcensus.__all__)
    for thing in (*exported, *_REACHED):
        if not inspect.isclass(thing):
            yield from _signature(thing.__name__, thing)
        elif issubclass(thing, Exception):
            yield from _bases(thing, [*exported, ValueError])
            yield from (f"{thing.__name__}.{name}" for name in vars(thing("message")))
        else:
            yield from _bases(thing, exported)
            yield from _members(thing)


def _bases(kind, public):
    return (f"{kind.__name__} is a {base.__name__}" for base in kind.__mro__[1:] if base in public)


def _members(kind):
    names = {name for base in kind.__mro__ if base not in (object, tuple) for name in vars(base)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    for name in names - _INTERNAL:
        if name in _PROTOCOLS:
            yield f"{kind.__name__}.{name}()"
        elif not name.startswith("_"):
            member = getattr(kind, name, None)
            if inspect.isfunction(member):
                yield from _signature(f"{kind.__name__}.{name}", member)
            else:
                yield f"{kind.__name__}.{name}"


def _signature(name, function):
    """Positional parameters in their order, then a fact for each keyword, which has none."""
    parameters = [
        one.replace(annotation=one.empty)
        for one in inspect.signature(function).parameters.values()
        if one.name != "self"
    ]
    keywords = [one for one in parameters if one.kind >= one.KEYWORD_ONLY]
    yield f"{name}({', '.join(str(one) for one in parameters if one not in keywords)})"
    yield from (f"{name}(*, {one})" for one in keywords)
