"""The routine `trees`: prepare a graph, and make the draws that a task asks for.

A task's options are an `Order`, and its cursor is the position of its next draw.
"""

import numpy as np

from subcensus.classes.catalog import all_classes
from subcensus.classes.codes import link_bits
from subcensus.engine.task import MOST_NUMBERS, Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.errors import InputError
from subcensus.graph.csr import Csr
from subcensus.graph.graph import Graph, Summary, build_graph
from subcensus.methods.plan import is_plain, wanted_by
from subcensus.methods.trees import sweep
from subcensus.methods.trees.batches import room_for_draws
from subcensus.methods.trees.books import Books, build_books, no_books
from subcensus.methods.trees.edge_set import EdgeSet, build_edge_set
from subcensus.methods.trees.evidence import Evidence
from subcensus.methods.trees.extend import new_space
from subcensus.methods.trees.family import first_family
from subcensus.methods.trees.layers import Layer, build_rare_layer
from subcensus.methods.trees.ledger import Ledger
from subcensus.methods.trees.order import Order
from subcensus.methods.trees.queue import DrawQueue
from subcensus.methods.trees.shapes import book_marks
from subcensus.methods.trees.sweep import Desk, Prepared, Sweep
from subcensus.methods.trees.weights import Weights, build_weights
from subcensus.methods.typed_graph import kernel_view, typed_triangle
from subcensus.options.checked import Options

_FULL_REPORT = MOST_NUMBERS // 2  # a step adds far fewer than the other half


def check(options: Options, summary: Summary) -> None:
    if options.exact:
        raise InputError(
            "the method trees only samples, so it cannot be exact; drop exact, or choose the "
            "method auto or esu",
            field="exact",
        )


def sampler(options: Options, summary: Summary) -> DrawQueue:
    return DrawQueue(options, summary)


def warm(k: int, directed: bool) -> None:
    """The kernels are the same for every k. A task on a triangle reaches the master's too."""
    graph = build_graph(np.array([0, 1, 2, 0]), np.array([1, 2, 0, 2]), range(3), directed=directed)
    _draw_in_triangle(graph)
    build_weights(graph.csr, k, TaskTimer())  # only larger shapes have tails to sum


def warm_typed() -> None:
    _draw_in_triangle(typed_triangle())


def _draw_in_triangle(graph: Graph) -> None:
    evidence = Evidence(first_family(3, graph.directed, None, graph.type_names), thrifty=False)
    parents = all_classes(2, graph.directed)
    always = np.zeros(len(parents), np.uint8)
    order = Order(np.ones(evidence.maps.shape, np.int64), parents, always, always)
    task = Task(routine="trees", k=3, options=order.to_options())
    evidence.add(
        [run(Workspace(graph), task, TaskTimer()).data],
        order.halvings[: len(evidence.family.parents)],
    )


def prepared(workspace: Workspace, k: int, timer: TaskTimer, with_books: bool = False) -> Prepared:
    graph = workspace.graph
    csrs = {int(Layer.WHOLE): graph.csr}
    if graph.directed:
        rare = workspace.shared("trees-layer", lambda: build_rare_layer(graph.csr, timer), timer)
        csrs |= {rare["layer"]: Csr(*rare["csr"])} if rare["csr"] else {}

    def weights_of(layer: int) -> Weights:
        key, csr = f"trees-{k}-{layer}", csrs[layer]
        return Weights(**workspace.shared(key, lambda: build_weights(csr, k, timer), timer))

    layers = {layer: (csr, weights_of(layer)) for layer, csr in csrs.items()}
    bits = link_bits(graph.directed)
    edges = workspace.shared("trees-edges", lambda: build_edge_set(graph.csr, bits, timer), timer)
    books = no_books()
    if with_books:
        key = f"trees-{k}-books"
        books = Books(**workspace.shared(key, lambda: build_books(graph.csr, k, timer), timer))
    return Prepared(k, graph.directed, layers, books, EdgeSet(**edges), kernel_view(graph))


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    graph, order = workspace.graph, Order.from_options(task.options)

    def new_desk() -> Desk:
        wanted = wanted_by(task, graph)
        only = (wanted, order.parents) if wanted else None
        ledger = Ledger(task.k, graph.directed, only, graph.type_names)
        return Desk(ledger, room_for_draws(), new_space(graph.vertices, not is_plain(graph)))

    tables = prepared(workspace, task.k, timer, bool(order.draws[:, book_marks(task.k)].any()))
    desk = workspace.private(f"trees-{task.k}-{task.classes}-{task.patterns}", new_desk, timer)
    draws = Sweep(tables, desk, order, task.seed, task.cursor[0] if task.cursor else 0)
    work, full = 0, False
    for step_work in draws.steps():
        work += step_work
        if work >= sweep.WORK_PER_STEP:
            work, full = 0, desk.ledger.numbers() >= _FULL_REPORT
            if full or timer.due():
                break
    cursor = None if draws.finished else (draws.position,)
    return Findings(cursor=cursor, data=draws.findings() | {"full": full})
