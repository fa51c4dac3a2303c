"""Whether a graph is directed: the user's choice, else the input's word, else undirected.

The edges are always built as arcs. That shows how many pairs are listed both ways, and the
undirected graph is the same arrays with other links, so nothing is built twice.
"""

from dataclasses import replace

import numpy as np

from subcensus.arrays import frozen
from subcensus.graph.csr import IN, OUT
from subcensus.graph.graph import Graph, Report, build_graph, with_types
from subcensus.graph.types import UNION, TypeColumn
from subcensus.readers.parsed import Parsed, Says
from subcensus.readers.wording import counted, listed, setting, shortened

_EDGES_SHOWN = 5
_ASKED = "as asked"
_DECLARED = (Says.DIRECTED, Says.UNDIRECTED)
_TWO_ARCS = "Each undirected edge counts as two arcs, one each way."


def graph_of(parsed: Parsed, asked: bool | None, vertex_types: TypeColumn | None = None) -> Graph:
    first_edges = _first_edges(parsed)
    notes, warnings = [*parsed.notes], [*parsed.warnings]
    surely_directed = parsed.says is Says.DIRECTED if asked is None else asked
    if surely_directed and parsed.two_way is not None:
        parsed.add_mirrors()
        notes.append(_TWO_ARCS)
    elif asked and parsed.says is Says.UNDIRECTED:
        notes.append("The input is declared undirected; each edge was read as an arc as written.")

    graph = build_graph(parsed.sources, parsed.targets, parsed.labels, directed=True)
    pairs = len(graph.csr.neighbours) // 2
    mirrored = graph.edges - pairs
    directed, reason = _decide(parsed, pairs, mirrored) if asked is None else (asked, _ASKED)
    by_mirrors = asked is None and mirrored == pairs and parsed.says not in _DECLARED
    if by_mirrors and _types_differ_by_way(graph, parsed):
        if parsed.says is Says.NOTHING:
            warnings.append(
                "The graph was read as undirected, but some pairs have another type each way, so "
                "it may be directed. Set the option directed (or undirected) to say which."
            )
        else:
            directed, reason = True, "some pairs have another type each way"
    if asked is None and parsed.says is Says.NOTHING and 0 < mirrored < pairs:
        warnings.append(
            f"The graph was read as undirected, but {mirrored:,} of its "
            f"{counted(pairs, 'pair')} appear both ways, so it may be directed. "
            "Set the option directed (or undirected) to say which."
        )
    if asked is None and parsed.says is Says.ARCS_BY_CUSTOM and directed:
        warnings.append(
            f"The graph was read as directed, since {reason}. "
            "Set the option directed (or undirected) to say which it is."
        )
    if asked is None and parsed.says is Says.MATRIX and pairs > 1 and _triangular(parsed):
        warnings.append(
            "Only one triangle of the matrix is filled, and it was read as directed. If it is "
            f"half of a symmetric matrix, set {setting('directed', False)}; if not, set "
            f"{setting('directed', True)}."
        )
    if not pairs:
        warnings.append("The graph has no edges. Check that this is the input that you meant.")

    repeats = graph.report.duplicates_dropped
    if not directed and parsed.says is not Says.MATRIX:
        repeats += mirrored
    loops = graph.report.self_loops_dropped
    graph = graph if directed else _relinked(graph, False)
    graph = with_types(graph, parsed.sources, parsed.targets, vertex_types, parsed.edge_types)
    if graph.types and graph.types.unions:
        notes.append(
            f"A pair that is linked with several types has them all, joined by {UNION}: "
            f"{listed(graph.types.unions)}."
        )
    report = Report(
        parsed.format, reason, loops, repeats, tuple(notes), tuple(warnings), first_edges
    )
    return replace(graph, report=report)


def _types_differ_by_way(arcs: Graph, parsed: Parsed) -> bool:
    types = with_types(arcs, parsed.sources, parsed.targets, None, parsed.edge_types).types
    if types is None:
        return False
    back, forth = np.divmod(types.links, 1 << types.names.arc_bits)
    return bool((back != forth).any())


def _first_edges(parsed: Parsed) -> tuple[tuple[str, str], ...]:
    def label(vertex: int) -> str:
        return shortened(str(parsed.labels[vertex])).encode(errors="replace").decode()

    ends = (end[:_EDGES_SHOWN].tolist() for end in (parsed.sources, parsed.targets))
    return tuple((label(source), label(target)) for source, target in zip(*ends, strict=True))


def redirected(graph: Graph, directed: bool) -> Graph:
    """The graph with its arcs made edges, or with each edge made two arcs."""
    note = _TWO_ARCS if directed else "Arcs either way between two vertices count as one edge."
    report = replace(graph.report, direction_reason=_ASKED, notes=(*graph.report.notes, note))
    relinked = replace(_relinked(graph, directed), report=report)
    if graph.types is None:
        return relinked
    return replace(relinked, types=graph.types.redirected(relinked.csr, directed))


def _relinked(graph: Graph, directed: bool) -> Graph:
    entries = len(graph.csr.links)
    links = frozen(np.full(entries, OUT | IN if directed else OUT, np.uint8))
    edges = entries if directed else entries // 2
    return replace(graph, directed=directed, edges=edges, csr=graph.csr._replace(links=links))


def _decide(parsed: Parsed, pairs: int, mirrored: int) -> tuple[bool, str]:
    symmetric = mirrored == pairs
    if parsed.says is Says.MATRIX:
        return not symmetric, f"the matrix is {'' if symmetric else 'not '}symmetric"
    if parsed.says in (Says.DIRECTED_UNLESS_MIRRORED, Says.ARCS_BY_CUSTOM):
        if symmetric and pairs:
            return False, f"{parsed.reason}, but every arc is mirrored"
        return True, parsed.reason
    if parsed.says is Says.NOTHING:
        if symmetric and pairs:
            return False, "every edge is listed both ways"
        return False, "the input does not say, and undirected is the default"
    return parsed.says is Says.DIRECTED, parsed.reason


def _triangular(parsed: Parsed) -> bool:
    return bool(
        (parsed.sources <= parsed.targets).all() or (parsed.sources >= parsed.targets).all()
    )
