"""The models of what the service answers.

They describe the documents for OpenAPI. The documents themselves come from the library, the same
as for `--json`, and tests hold the two together.
"""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field, RootModel

from subcensus.engine.answer import Status, StopReason
from subcensus.jobs.census.shapes import MOST_SHAPES

_GRAPH_TYPES = "Those that the graph has, sorted; null if it has none."
_CLASS_TYPES = "Null if it names none. In a pattern, a type that is left open is null."


class GraphSize(BaseModel):
    graphs: int | None = Field(default=None, description="Only for a collection: how many it has.")
    vertices: int
    edges: int
    self_loops_dropped: int
    duplicates_dropped: int


class GraphTypes(BaseModel):
    vertex_types: list[str] | None = Field(default=None, description=_GRAPH_TYPES)
    edge_types: list[str] | None = Field(default=None, description=_GRAPH_TYPES)


class Graph(GraphTypes, GraphSize):
    id: str = Field(description="A hash of the content: the same graph gets the same id.")
    filename: str | None
    format: str
    directed: bool
    direction_reason: str
    first_edges: list[list[str]] = Field(
        description="The first few, as they were read: pairs of labels, as text."
    )
    notes: list[str] = Field(description="What was ignored, such as weights.")
    warnings: list[str] = Field(description="What may have been misread.")


class Interval(BaseModel):
    estimate: float | None
    low: float | None
    high: float | None


class Tasks(BaseModel):
    done: int
    retried: int = Field(description="Lost with a worker or a connection, and run again.")
    stopped: int = Field(description="Cut short or withdrawn.")


class Job(BaseModel):
    """What jobs of all kinds have."""

    id: str
    kind: str
    url: str = Field(description="The job's path; `/status` and the others go after it.")
    graph_id: str
    filename: str | None
    options: dict[str, Any] = Field(description="As they were understood; null for the default.")
    created_at: datetime
    deadline_at: datetime | None
    finished_at: datetime | None
    status: Status
    stop_reason: StopReason | None
    error: str | None = Field(description="Why it failed.")
    k: int
    directed: bool
    exact: bool
    confidence: float
    seed: int
    elapsed: float = Field(description="Seconds from the job's start to this answer.")
    progress: float | None = Field(description="From 0 to 1.")
    time_left: float | None
    graph: GraphSize
    search: dict[str, Any] | None
    tasks: Tasks
    warnings: list[str]


class JobList(BaseModel):
    total: int
    limit: int
    offset: int
    jobs: list[Job] = Field(description="Newest first, each as its `/status`.")


class CensusStatus(GraphTypes, Job):
    induced: bool = Field(default=True, description="If false, further edges are allowed.")
    connected: bool = Field(default=True, description="If false, all triads are counted.")
    total: Interval
    class_count: int = Field(description="How many classes there are to page through.")


class Shape(BaseModel):
    id: str = Field(examples=["u4-31710", "d3-38::+.+.-"])
    name: str | None = Field(examples=["4-clique"])
    edges: list[tuple[int, int]]
    aliases: dict[str, str | int]
    shape: str | None = Field(default=None, description="The id without the types.")
    vertex_types: list[str | None] | None = Field(
        default=None, description=f"By vertex. {_CLASS_TYPES}"
    )
    edge_types: list[str | None] | None = Field(
        default=None, description=f"By `edges`. {_CLASS_TYPES}"
    )


class ClassCount(Shape):
    estimate: float
    low: float | None
    high: float | None
    std_error: float | None
    cv: float | None
    concentration: float | None
    exact_count: str | None = Field(description="In decimal, if this class is exact.")
    method: str


class ShapeTotal(Interval):
    """The sum of a shape's typed classes, on this page and on all others."""

    concentration: float | None
    exact_count: str | None = Field(description="In decimal, if the sum is exact.")
    class_count: int = Field(description="How many of its typed classes are listed.")
    complete: bool = Field(description="False if the job may have left some of them out.")


class ShapeTotals(BaseModel):
    shapes: dict[str, ShapeTotal] | None = Field(
        default=None,
        description=f"Only with types: the {MOST_SHAPES:,} most frequent shapes, by id.",
    )


class Census(ShapeTotals, CensusStatus):
    classes: list[ClassCount] = Field(
        description="Most frequent first; if `connected` is false, in the triads' standard order."
    )


class NullModel(BaseModel):
    model: str = Field(
        default="degrees",
        description="`degrees`, `vertex-types`, `edge-types`, `gnm`, `direct`, which has no random "
        "graphs, or `given`, for the user's own.",
    )
    graphs: int = Field(description="How many random graphs have been counted.")
    exact_graphs: int
    methods: list[str]
    sampling_error: float | None = Field(description="Of a class in one random graph; relative.")
    seconds_per_graph: float | None
    edges_moved: float | None = Field(description="The share of edges that a shuffle moved.")
    keep_mutual: bool | None


class MotifStatus(CensusStatus):
    null_model: NullModel


class MotifCount(ClassCount):
    null_mean: float | None
    null_sd: float | None
    z: float | None
    p_over: float | None
    p_under: float | None
    q: float | None
    profile: float | None
    enrichment: float | None = Field(description="The count over `null_mean`; null if that is 0.")
    null_counts: list[float] | None = Field(default=None, description="Only if asked for.")


class Motifs(ShapeTotals, MotifStatus):
    classes: list[MotifCount] = Field(description="Most frequent first.")


class OrbitJob(Job):
    induced: bool = Field(default=True, description="If false, further edges are allowed.")
    orbit_count: int


class VertexOrbitStatus(OrbitJob):
    of: Literal["vertices"] = "vertices"
    vertex_count: int = Field(description="How many vertices there are to page through.")
    exact_vertices: int


class EdgeOrbitStatus(OrbitJob):
    of: Literal["edges"]
    edge_count: int = Field(description="How many edges there are to page through.")
    exact_edges: int


class OrbitStatus(RootModel[VertexOrbitStatus | EdgeOrbitStatus]):
    pass


class Orbit(BaseModel):
    name: str
    class_id: str
    class_name: str | None
    edges: list[tuple[int, int]]
    positions: list[int] = Field(
        description="The class's vertices that are in this orbit, or such places in `edges`."
    )


class OrbitRow(BaseModel):
    graph_index: int | None = Field(default=None, description="Only for a collection; from 0.")
    graph: int | str | None = Field(default=None, description="Only for a collection: its name.")
    exact: bool
    draws: int | None = Field(description="Behind the estimates; null if exact.")
    counts: list[int | float] | None = Field(description="By orbit. Exact ones may pass 2^64.")
    low: list[int] | None = Field(description="By orbit; null if the row is exact.")
    high: list[int | None] | None = Field(
        description="Equal to `low` only where a count is certain, and null where it has no bound."
    )


class Vertex(OrbitRow):
    label: int | str


class Edge(OrbitRow):
    source: int | str = Field(description="The end that comes first in the input.")
    target: int | str


class VertexOrbits(VertexOrbitStatus):
    orbits: list[Orbit]
    vertices: list[Vertex] = Field(description="In the order of the input.")


class EdgeOrbits(EdgeOrbitStatus):
    orbits: list[Orbit]
    edges: list[Edge] = Field(description="By the places of their ends in the input.")


class Orbits(RootModel[VertexOrbits | EdgeOrbits]):
    pass


class FindStatus(GraphTypes, Job):
    graph_class: Shape = Field(alias="class")
    limit: int
    occurrence_count: int = Field(description="How many there are to page through.")
    more: bool | None = Field(description="Whether the graph has others; null if unknown.")


class Occurrences(FindStatus):
    occurrences: list[list[int | str]] = Field(
        description="Labels, in the order of the class's vertices. Later answers only add rows."
    )


class GraphTableStatus(Job):
    graph_count: int = Field(description="How many rows there are to page through.")
    exact_graphs: int


class GraphRows(BaseModel):
    """Each list has an item for each row of the page."""

    names: list[int | str]
    graph_labels: list[int | str | None] = Field(description="Null unless a TU data set has them.")
    low: list[list[int | float] | None] = Field(description="By column; null if the row is exact.")
    high: list[list[int | float | None] | None] = Field(
        description="Equal to `low` only where a value is certain, and null where it has no bound."
    )


class FeatureStatus(GraphTypes, GraphTableStatus):
    induced: bool = Field(description="If false, further edges are allowed.")
    column_count: int


class Features(GraphRows, FeatureStatus):
    columns: list[str] = Field(description="The ids of the classes.")
    counts: list[list[int | float | None]] = Field(
        description="By row and column; null if unknown."
    )


class ComparisonStatus(GraphTableStatus):
    measure: str


class Comparison(GraphRows, ComparisonStatus):
    columns: list[int | str] = Field(description="The names of all graphs.")
    distances: list[list[float | None]] = Field(description="Null until the job has ended.")


class TaskEntry(BaseModel):
    elapsed: float
    method: str
    role: str = Field(description="`probe`, `sample` or `remainder`.")
    fraction: float
    seconds: float
    stopped: bool


class Moment(BaseModel):
    elapsed: float
    total: Interval
    classes: dict[str, Interval] = Field(description="The most frequent ones, by id.")


class History(BaseModel):
    work: float = Field(description="Seconds that workers spent on the tasks that finished.")
    tasks: list[TaskEntry] = Field(description="The probes, and an even selection of other tasks.")
    estimates: list[Moment]


class Worker(BaseModel):
    name: str
    state: Literal["idle", "busy", "silent"]
    job_id: str | None
    host: str
    pid: int
    version: str
    tasks_done: int
    busy_seconds: float
    silent_for: float = Field(description="Seconds since its last heartbeat.")


class WorkerList(BaseModel):
    count: int = Field(description="How many are not silent.")
    workers: list[Worker]


class Health(BaseModel):
    status: Literal["ok"]
    version: str
