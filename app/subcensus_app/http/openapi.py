"""The OpenAPI document's hand-made parts, and the page that shows it without the internet."""

from importlib.resources import files
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles
from pydantic import BaseModel, create_model

from subcensus.options.table import options_of
from subcensus.records import Record
from subcensus_app.http.kinds import Kind
from subcensus_app.http.problems import MEDIA_TYPE, Problem
from subcensus_app.http.requests import FormSource, InlineGraph, JsonSource, JsonSources, model_of

_REFERENCE = "#/components/schemas/{model}"
_ASSETS = "/docs/assets"
_PROBLEM = {MEDIA_TYPE: {"schema": {"$ref": _REFERENCE.format(model="Problem")}}}
_PROBLEMS = {
    "4XX": {"description": "Refused; `detail` says why and what to do", "content": _PROBLEM},
    "503": {"description": "Try again after `Retry-After` seconds", "content": _PROBLEM},
}

_FILE = {"type": "string", "format": "binary"}
GRAPH_BODY = {
    "requestBody": {
        "required": True,
        "content": {
            "text/plain": {"schema": {"type": "string"}, "example": "a b\nb c\nc a\nc d\n"},
            "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
            "multipart/form-data": {
                "schema": {
                    "type": "object",
                    "required": ["graph"],
                    "properties": {
                        "graph": _FILE | {"description": "The graph's file."},
                        "vertex_types": _FILE | {"description": "A table of vertex and type."},
                    },
                }
            },
        },
    }
}


def job_body(kind: Kind) -> Record:
    """FastAPI cannot describe a route that takes either JSON or a form."""
    title, options = kind.name.title(), model_of(options_of(kind.name).values())
    source = JsonSource if kind.collection is False else JsonSources
    as_json = _schema(create_model(f"{title}Request", __base__=(options, source)))
    as_form = _schema(create_model(f"{title}Form", __base__=(options, FormSource)))
    fields = as_form["properties"]
    first = ["graph", *as_form.get("required", ())]
    as_form["properties"] = {
        name: _form_field(fields[name], kind.example.get(name, "")) for name in [*first, *fields]
    }
    content = {
        "application/json": {"schema": as_json, "example": kind.example},
        "multipart/form-data": {"schema": as_form},
    }
    return {"requestBody": {"required": True, "content": content}}


def install(app: FastAPI, *, token: bool) -> None:
    """Call this once all routes are there."""
    generate = app.openapi

    def complete() -> dict[str, Any]:
        if app.openapi_schema is None:
            _complete(generate(), token=token)
        return generate()

    app.openapi = complete  # type: ignore[method-assign]
    app.mount(_ASSETS, StaticFiles(directory=str(files("fastapi_swagger.resources"))))

    @app.get("/docs", include_in_schema=False)
    async def docs() -> HTMLResponse:
        return get_swagger_ui_html(
            openapi_url="/openapi.json",
            title="subcensus API",
            swagger_js_url=f"{_ASSETS}/swagger-ui-bundle.js",
            swagger_css_url=f"{_ASSETS}/swagger-ui.css",
            swagger_favicon_url="data:,",
            swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
        )


def _form_field(field: Record, example: object) -> Record:
    """A form's fields are text, and may be empty. The page makes up values for any other kind."""
    text = {"type": "string", "description": field["description"]}
    if field.get("format") == "binary":
        return text | {"format": "binary"}
    if {"type": "boolean"} in field.get("anyOf", ()):
        return text | {"enum": ["", "true", "false"]}
    if "enum" in field:
        return text | {"enum": ["", *filter(None, field["enum"])]}
    return text | {"example": str(example)}


def _schema(model: type[BaseModel]) -> Record:
    schema = model.model_json_schema(ref_template=_REFERENCE)
    schema.pop("$defs", None)
    return schema


def _complete(document: Record, *, token: bool) -> None:
    schemas = document["components"]["schemas"]
    for name in ("HTTPValidationError", "ValidationError"):
        schemas.pop(name, None)
    schemas |= {model.__name__: _schema(model) for model in (Problem, InlineGraph)}
    for operations in document["paths"].values():
        for operation in operations.values():
            operation["responses"].pop("422", None)
            operation["responses"] |= _PROBLEMS
    if token:
        document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        document["security"] = [{"token": []}]
