"""The models of what clients send.

The options of a job are only described here. The library checks them, so that the command, Python
and HTTP accept the same values and refuse the others in the same words.
"""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictFloat, StrictInt, StrictStr, create_model

from subcensus.options.table import READING, Option

LONGEST_FILENAME = 255
_Type = StrictStr | StrictInt
_DESCRIBED = {option.name: option.help for option in READING}


def model_of(options: Iterable[Option]) -> type[BaseModel]:
    """The model of these rows of the table. Null stands for an option's default."""
    fields: dict[str, Any] = {}
    for option in options:
        value = option.value
        details: dict[str, Any] = {"description": option.describe(), **value.bounds}
        if value.choices and value.json is str:
            details["json_schema_extra"] = {"enum": [*value.choices, None]}
        json, default = (value.json, ...) if option.required else (value.json | None, None)
        fields[option.name] = (json, Field(default, **details))
    return create_model("Options", __config__=ConfigDict(extra="forbid"), **fields)


class Reading(model_of(READING)):  # type: ignore[misc]
    """How to read a graph's file."""

    filename: str | None = Field(
        default=None, max_length=LONGEST_FILENAME, description="Shown with the graph and its jobs."
    )
    collection: bool | None = Field(
        default=None,
        description="Read the file or archive as many graphs, for features, orbits or compare.",
    )


class InlineGraph(BaseModel):
    model_config = ConfigDict(extra="forbid")
    edges: Annotated[
        list[Any],
        Field(
            description="Pairs of labels, each text or a whole number.",
            json_schema_extra={
                "items": {
                    "type": "array",
                    "items": {"type": ["string", "integer"]},
                    "minItems": 2,
                    "maxItems": 2,
                }
            },
        ),
    ]
    directed: bool = False
    vertex_types: dict[str, _Type] | None = Field(
        default=None, description="The type of each vertex, by its label."
    )
    edge_types: list[_Type] | None = Field(
        default=None, description="The type of each edge, in the order of `edges`."
    )
    signs: list[StrictFloat | StrictStr] | None = Field(
        default=None, description="A number, + or - for each edge. Its sign is the edge's type."
    )
    two_mode: bool | None = Field(default=None, description=_DESCRIBED["two_mode"])
    ignore_case: bool | None = Field(default=None, description=_DESCRIBED["ignore_case"])


class JsonSource(BaseModel):
    """Give one of the two."""

    graph: InlineGraph | None = Field(
        default=None, description="A small graph, in the request itself."
    )
    graph_id: str | None = Field(default=None, description="The `id` that `POST /graphs` gave.")


class JsonSources(JsonSource):
    """Give one of the four."""

    graphs: list[InlineGraph] | dict[str, InlineGraph] | None = Field(
        default=None, description="Small graphs, in the request itself: a list, or by name."
    )
    graph_ids: list[str] | None = Field(default=None, description="Several stored graphs.")


class FormSource(Reading):
    graph: bytes | None = Field(
        default=None, description="The graph's file.", json_schema_extra={"format": "binary"}
    )
    graph_id: str | None = Field(default=None, description="Or the `id` that `POST /graphs` gave.")


class Page(BaseModel):
    model_config = ConfigDict(extra="forbid")
    limit: int | None = Field(
        default=None, ge=0, le=2**53, description="How many rows: by default 1,000, or all for CSV."
    )
    offset: int = Field(0, ge=0, le=2**53, description="How many rows to pass over.")


class JobQuery(Page):
    wait: float = Field(
        0,
        ge=0,
        allow_inf_nan=False,
        description="Hold until the job ends, at most this many seconds.",
    )
    format: Literal["json", "csv"] = "json"


class ListQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")
    limit: int = Field(50, ge=0, le=1000)
    offset: int = Field(0, ge=0, le=2**53)
