// Choosing a graph: the upload, how it was read, and reading it again another way.

import * as api from "./api.js";
import { byId, html, say, setText } from "./dom.js";
import * as words from "./wording.js";

export class GraphPicker {
  /** `changed` is called whenever `graph` does. */
  constructor(changed) {
    this.changed = changed;
    this.graph = this.file = this.reading = null;
    byId("file").addEventListener("change", ({ target }) => {
      if (target.files.length) this.pick(target.files[0]);
      target.value = ""; // so that the same file, mended, can be chosen again
    });
    byId("example").addEventListener("click", () => this.pick(api.exampleFile()));
    byId("direction").addEventListener("change", ({ target }) => {
      this.directed = target.value;
      this.read();
    });
    byId("reading").addEventListener("change", () => this.read());
    byId("type-options").addEventListener("change", ({ target }) => {
      // The vertices' types come from an attribute or from a table, whichever was set last.
      if (target.id === "vertex_types") byId("type-table").value = "";
      if (target.id === "type-table") byId("vertex_types").value = "";
      this.read();
    });
    this.acceptDrops();
  }

  /** Anywhere on the page, since a near miss would make the browser leave it. */
  acceptDrops() {
    const hover = (on) => byId("drop").classList.toggle("hovered", on);
    addEventListener("dragover", (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      hover(true);
    });
    addEventListener("dragleave", () => hover(false));
    addEventListener("drop", (event) => {
      hover(false);
      if (!event.dataTransfer.files.length || event.target === byId("type-table")) return;
      event.preventDefault();
      this.pick(event.dataTransfer.files[0]);
    });
  }

  /** `file` may be a promise of one. */
  pick(file) {
    this.file = file;
    this.directed = undefined;
    for (const field of readingFields()) field.value = "";
    byId("type-table").value = "";
    this.show(null);
    return this.read();
  }

  /** Of several readings under way, only the last counts. */
  read() {
    this.complain("");
    say(byId("graph-busy"), "Reading the graph…");
    const settle = (graph, error) => {
      if (this.reading !== reading) return;
      say(byId("graph-busy"), "");
      this.complain(error?.message);
      byId("reading").hidden = byId("type-options").hidden = false;
      this.show(graph);
    };
    const how = {
      directed: this.directed,
      ...Object.fromEntries(readingFields().map(({ id, value }) => [id, value.trim()])),
    };
    const reading = Promise.resolve(this.file)
      .then((file) => api.storeGraph(file, how, byId("type-table").files[0]))
      .then(settle, (error) => settle(null, error));
    return (this.reading = reading);
  }

  /** The graph, once it has been read; null if there is none. */
  async ready() {
    let awaited;
    while (awaited !== this.reading) await (awaited = this.reading);
    return this.graph;
  }

  /** Offers the graph of an opened job, unless the user has chosen a file. */
  async offer(job) {
    if (this.file) return;
    const graph = await api.readGraph(job.graph_id).catch(() => null); // it may have expired
    if (graph && !this.file) this.show({ ...graph, filename: job.filename });
  }

  complain(message) {
    say(byId("graph-error"), message && words.sentence(message));
  }

  show(graph) {
    this.graph = graph;
    byId("graph").hidden = !graph;
    if (graph) {
      setText(byId("graph-name"), words.graphName(graph));
      setText(byId("graph-size"), words.graphSize(graph));
      byId("direction").disabled = !this.file;
      byId("direction").querySelector(`[value=${graph.directed}]`).checked = true;
      const link = graph.directed ? "→" : "—";
      const edge = ([source, target]) =>
        html("li", {}, html("bdi", {}, source), ` ${link} `, html("bdi", {}, target));
      byId("first-edges").replaceChildren(...graph.first_edges.map(edge));
      byId("first-edges-title").hidden = !graph.first_edges.length;
      const item = (style) => (text) => html("li", { class: style }, words.sentence(text));
      byId("graph-notes").replaceChildren(
        ...notes(graph).map(item(null)),
        ...graph.warnings.map(item("notice")),
      );
    }
    this.changed();
  }
}

/** Each has its option's name for its id. */
function readingFields() {
  const fields = (id) => [...byId(id).querySelectorAll("input:not([type=file]), select")];
  return [...fields("reading"), ...fields("type-options")];
}

function notes(graph) {
  const reason = graph.direction_reason && `: ${graph.direction_reason}`;
  return [
    `Read as ${graph.format}, ${graph.directed ? "directed" : "undirected"}${reason}`,
    `Dropped ${words.dropped(graph) || "nothing"}`,
    ...graph.notes,
  ];
}
