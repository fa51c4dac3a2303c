"""A motif job whose `null` lists stored graphs: it runs on a new one, which holds them all."""

import re

from subcensus.errors import InputError
from subcensus.graph.graph import Graph
from subcensus.jobs.motifs.own_graphs import with_own_graphs
from subcensus.records import Record
from subcensus_app.errors import NotFoundError
from subcensus_app.store.graphs import GraphStore, Upload

_IDS = re.compile(r"[0-9a-f]{32}([,\s]+[0-9a-f]{32})*")  # as a form gives them


def null_graph_ids(kind: str, given: Record) -> list[str] | None:
    null = given.get("null") if kind == "motifs" else None
    if isinstance(null, str) and _IDS.fullmatch(null.strip()):
        return null.replace(",", " ").split()
    if not isinstance(null, list):
        return None
    if not all(isinstance(one, str) for one in null):
        raise InputError("null must list the ids that POST /graphs gave, as text", field="null")
    return null


def packed(
    graphs: GraphStore, source: Upload | str, ids: list[str], given: Record
) -> tuple[Upload, Record]:
    def load(graph_id: str) -> Graph:
        try:
            return graphs.load(graph_id)
        except NotFoundError as error:
            raise NotFoundError(str(error), field="null") from None

    stored = graphs.get(source) if isinstance(source, str) else source.stored
    real = graphs.load(source) if isinstance(source, str) else source.graph
    graph, options = with_own_graphs(real, ids, load, given, str)
    return Upload.of(graph, stored.filename), options
