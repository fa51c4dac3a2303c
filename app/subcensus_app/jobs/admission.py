"""From a request's graph and options to a job that is stored and running."""

import hashlib
import json

from subcensus.jobs.kinds import new_job, parse_options
from subcensus.records import Record
from subcensus_app.jobs.collections import collected
from subcensus_app.jobs.null_graphs import null_graph_ids, packed
from subcensus_app.jobs.run import Snapshot
from subcensus_app.jobs.turns import in_turn, out_of_turn
from subcensus_app.service import Service
from subcensus_app.store.graphs import Upload
from subcensus_app.store.job_state import Repeat


@in_turn()
def admit(
    service: Service, kind: str, source: Upload | str | list[str], given: Record, key: str | None
) -> Snapshot:
    """The new job, or the one that the same request has already made under this key."""
    graph_id = source.stored.id if isinstance(source, Upload) else source
    repeat = Repeat(_digest(key), _digest([kind, graph_id, given])) if key else Repeat()
    while not (job_id := service.jobs.repeated(repeat)):
        if isinstance(source, list):
            with out_of_turn():
                source = collected(service.graphs, source)
        if (ids := null_graph_ids(kind, given)) is not None:
            with out_of_turn():
                source, given = packed(service.graphs, source, ids, given)
        graph = service.graphs.get(source) if isinstance(source, str) else source.stored
        job = new_job(parse_options(kind, given, graph.summary.directed), graph.summary)
        if isinstance(source, Upload):
            service.graphs.put(source)
        if snapshot := service.runner.accept(job, graph, repeat):
            return snapshot
    return Snapshot(*service.jobs.answer(job_id))


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
