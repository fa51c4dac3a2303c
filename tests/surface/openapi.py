"""What an HTTP client can rely on.

References are followed and unions are flattened. Titles, descriptions and the names of models are
left out, so the facts do not change with the way that FastAPI or pydantic spell a schema.
"""

import functools
import json

from subcensus_app.factory import create_app
from subcensus_app.service import Service
from subcensus_app.settings import Settings


@functools.cache
def _document():
    # Nothing connects to Redis until the application starts.
    return create_app(Service(Settings(), "unix:///never-opened")).openapi()


def facts():
    for path, operations in _document()["paths"].items():
        for method, operation in operations.items():
            yield from _route(f"{method.upper()} {path}", operation)


def _route(route, operation):
    for one in operation.get("parameters", []):
        note = " (required)" if one.get("required") else ""
        yield from _fields(f"{route} takes {one['in']} $.{one['name']}", one["schema"], note=note)
    for media, body in operation.get("requestBody", {}).get("content", {}).items():
        yield from _fields(f"{route} takes {media} $", body.get("schema", {}), sent=True)
    for status, response in operation["responses"].items():
        if not response.get("content"):
            yield f"{route} gives {status}"
        for media, body in response.get("content", {}).items():
            yield from _fields(f"{route} gives {status} {media} $", body.get("schema", {}))


def _alternatives(schema):
    if "$ref" in schema:
        return _alternatives(_document()["components"]["schemas"][schema["$ref"].split("/")[-1]])
    parts = schema.get("anyOf") or schema.get("oneOf") or schema.get("allOf")
    return [one for part in parts for one in _alternatives(part)] if parts else [schema]


def _types(schema):
    names = set()
    for one in _alternatives(schema):
        kind = one.get("type", "any")
        names.update([kind] if isinstance(kind, str) else kind)
    return "|".join(sorted(names))


def _fields(place, schema, *, sent=False, note=""):
    """A field is noted if a client must send it, or if an answer may lack it."""
    yield f"{place}: {_types(schema)}{note}"
    for one in _alternatives(schema):
        values = [one["const"]] if "const" in one else one.get("enum", schema.get("enum", []))
        yield from (f"{place} may be {json.dumps(value)}" for value in values if value is not None)
        for name, field in one.get("properties", {}).items():
            required = name in one.get("required", [])
            note = "" if required != sent else " (required)" if required else " (optional)"
            yield from _fields(f"{place}.{name}", field, sent=sent, note=note)
        for item in [one.get("items"), *one.get("prefixItems", [])]:
            if item and item is not True:
                yield from _fields(f"{place}[]", item, sent=sent)
        if isinstance(values := one.get("additionalProperties"), dict) and values:
            yield from _fields(f"{place}.*", values, sent=sent)
