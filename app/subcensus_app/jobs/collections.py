"""A job whose `graph_ids` list stored graphs: it runs on a new one, their collection."""

from subcensus.errors import InputError
from subcensus.graph.collection import union_of
from subcensus.readers.collections.load import read_named
from subcensus.readers.files.listing import short_names
from subcensus_app.errors import NotFoundError
from subcensus_app.store.graphs import GraphStore, Upload


def collected(graphs: GraphStore, ids: list[str]) -> Upload:
    """Each is named after its file, or else by its id."""
    if not ids:
        raise InputError(
            "graph_ids is empty; list the ids that POST /graphs gave", field="graph_ids"
        )
    try:
        names = short_names([graphs.get(one).filename or one for one in ids])
        return Upload.of(union_of(read_named(zip(names, map(graphs.load, ids), strict=True))), None)
    except NotFoundError as error:
        raise NotFoundError(str(error), field="graph_ids") from None
