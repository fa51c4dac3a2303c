"""The models of what clients send.

Options are described here and checked by the library, so that the command, Python and HTTP accept
the same values and refuse the others in the same words.
"""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from subcensus.options.table import DEFAULT_CONFIDENCE, METHOD_CHOICES, SCHEMES
from subcensus.readers.formats import FORMATS

LONGEST_FILENAME = 255

Share = float | str
ShortText = Annotated[str, Field(max_length=LONGEST_FILENAME)]


def _one_of(choices: tuple[str, ...], description: str) -> Any:
    return Field(
        default=None, description=description, json_schema_extra={"enum": [*choices, None]}
    )


class Reading(BaseModel):
    """How to read a graph's file."""

    model_config = ConfigDict(extra="forbid")
    directed: bool | None = Field(
        default=None, description="By default, what the file says, or else no."
    )
    format: ShortText | None = _one_of(
        FORMATS, "By default it is told from the content and the name."
    )
    columns: str | None = Field(
        default=None,
        max_length=1000,
        description="The two columns that hold an edge's ends: names, or numbers from 1.",
    )
    filename: ShortText | None = Field(
        default=None, description="Shown with the graph and its jobs."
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


class JsonSource(BaseModel):
    """Give one of the two."""

    graph: InlineGraph | None = Field(
        default=None, description="A small graph, in the request itself."
    )
    graph_id: str | None = Field(default=None, description="The `id` that `POST /graphs` gave.")


class FormSource(Reading):
    graph: bytes | None = Field(
        default=None, description="The graph's file.", json_schema_extra={"format": "binary"}
    )
    graph_id: str | None = Field(default=None, description="Or the `id` that `POST /graphs` gave.")


class JobOptions(BaseModel):
    model_config = ConfigDict(extra="forbid")
    deadline: float | str | None = Field(
        default=None,
        description="Seconds, a duration such as `2m`, or an RFC 3339 time. With no other rule to "
        "stop by, 10 s.",
    )
    exact: bool | None = Field(default=None, description="Do all the work, however long it takes.")
    seed: int | None = Field(default=None, ge=0, description="The answer says which was used.")


class CensusOptions(JobOptions):
    k: int = Field(ge=3, le=10, description="Vertices in a class; at most 8 if directed.")
    precision: Share | None = Field(
        default=None, description="Stop when every interval is within this share: `0.01` or `1%`."
    )
    max_tasks: int | None = Field(default=None, ge=1, description="Stop after this many samples.")
    method: str | None = _one_of(METHOD_CHOICES, "By default `auto`.")
    classes: list[str] | str | None = Field(
        default=None,
        description="Count only these: ids, names, `G0` to `G29`, triad codes or edge lists.",
    )
    confidence: Share | None = Field(default=None, description=f"By default {DEFAULT_CONFIDENCE}.")
    scheme: str | None = _one_of(SCHEMES, "Which levels of the search tree are sampled.")
    fraction: Share | None = Field(
        default=None, description="Of the work, per task; skips the search."
    )
    sweet_spot: list[float] | str | None = Field(
        default=None, description="The least and the most seconds that one task should take."
    )
    initial_fraction: Share | None = Field(default=None, description="Where the search starts.")
    initial_factor: float | None = Field(default=None, gt=1, description="The search's first step.")


class MotifOptions(CensusOptions):
    random: int | None = Field(
        default=None, ge=1, description="How many random graphs; by default the deadline decides."
    )
    keep_mutual: bool | None = Field(
        default=None, description="Whether random graphs keep each vertex's mutual pairs; they do."
    )
    null_counts: bool | None = Field(
        default=None, description="Add each class's count in each random graph."
    )


class OrbitOptions(JobOptions):
    k: int = Field(ge=3, le=5, description="The largest classes' vertices; at most 4 if directed.")
    classes: list[str] | str | None = Field(
        default=None, description="Keep only the orbits of these classes."
    )
    draws: int | None = Field(
        default=None, ge=1, description="Estimate each vertex's counts from this many draws."
    )


class FindOptions(JobOptions):
    graph_class: str = Field(alias="class", description="An id, a name or an edge list.")
    limit: int | None = Field(default=None, ge=1, description="The most to list; 1,000 by default.")
    k: int | None = Field(default=None, ge=3, le=10, description="It follows from the class.")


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
