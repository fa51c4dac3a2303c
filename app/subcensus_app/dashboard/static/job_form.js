// The options of a new job. The service checks them; its refusal is shown beside the field.

import * as api from "./api.js";
import { byId, html, say, setAttributes, setText } from "./dom.js";
import { GraphPicker } from "./graph_picker.js";
import * as words from "./wording.js";

const FIRST_K = "5";
const TRIAD_K = "3";

/** The service wrote these into the page: the options' defaults, and the classes of each k. */
export const { defaults, classCounts } = JSON.parse(byId("new-job").dataset.settings);

function sizeButton(k) {
  const button = html("input", { type: "radio", name: "k", value: k });
  button.defaultChecked = k === FIRST_K;
  return html("label", {}, button, html("span", {}, k));
}

export class JobForm {
  /** `started` is called with each new job. */
  constructor(started) {
    this.started = started;
    this.form = byId("new-job");
    byId("k").append(...Object.keys(classCounts.undirected).map(sizeButton));
    this.picker = new GraphPicker(() => this.showChoices());
    this.form.addEventListener("change", () => this.showChoices());
    this.form.addEventListener("input", () => this.clearErrors());
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.start();
    });
    byId("try").addEventListener("click", () => {
      this.picker.pick(api.exampleFile());
      this.start();
    });
    this.showChoices();
  }

  showChoices() {
    const direction = this.picker.graph?.directed ? "directed" : "undirected";
    const counts = Object.values(classCounts[direction]);
    const sizes = [...byId("k").elements];
    sizes.forEach((size, index) => (size.disabled = index >= counts.length));
    const chosen = Math.min(
      sizes.findIndex((size) => size.checked),
      counts.length - 1,
    );
    sizes[chosen].checked = true;
    const noun = words.isTyped(this.picker.graph ?? {}) ? "shapes, before types" : "classes";
    setText(byId("k-hint"), `There are ${words.whole(counts[chosen])} such ${noun}.`);
    const scored = byId("significance").checked;
    byId("induced-field").hidden = byId("induced").disabled = scored;
    byId("connected-field").hidden = byId("connected").disabled =
      scored || sizes[chosen].value !== TRIAD_K;
    byId("null-field").hidden = byId("null").disabled = !scored;
    byId("random-field").hidden = byId("random").disabled =
      !scored || byId("null").value === "direct";
  }

  options() {
    const fields = [...new FormData(this.form)].map(([name, value]) => [name, value.trim()]);
    const options = Object.fromEntries(
      fields.filter(([name, value]) => value && name !== "directed"),
    );
    // Whoever types 2 here means 2%. Under 1, a bare number is a share, as it is everywhere else.
    if (Number(options.precision) >= 1) options.precision += "%";
    return options;
  }

  async start() {
    const button = byId("start");
    if (button.ariaBusy === "true") return;
    button.ariaBusy = "true";
    this.clearErrors();
    try {
      const graph = await this.picker.ready();
      if (graph) this.started(await this.post(graph));
      else this.askForGraph();
    } catch (error) {
      if (!(error instanceof api.ApiError)) throw error;
      this.showError(error);
    } finally {
      button.ariaBusy = null;
    }
  }

  /** A request whose answer was lost keeps its key, so that trying again starts no second job. */
  async post(graph) {
    const kind = byId("significance").checked ? "motifs" : "census";
    const options = { graph_id: graph.id, ...this.options() };
    const request = JSON.stringify([kind, options]);
    if (this.unanswered?.request !== request) {
      this.unanswered = { request, key: api.newKey() };
    }
    const job = await api.startJob(kind, options, this.unanswered.key);
    this.unanswered = null;
    return job;
  }

  askForGraph() {
    if (byId("graph-error").hidden)
      this.picker.complain("Choose a file first, or use the example.");
    byId("file").focus();
  }

  showError({ field, message }) {
    if (field === "graph_id") {
      return this.picker.complain("The service no longer has this graph. Choose the file again.");
    }
    const control = [...this.form.elements].find((element) => element.name === field);
    const holder = control?.closest(".field");
    if (!holder) return say(byId("start-error"), words.sentence(message));
    const note = html(
      "p",
      { id: "field-error", class: "error", role: "alert" },
      words.sentence(message),
    );
    (holder.closest(".pair") ?? holder).after(note);
    holder.closest("details")?.setAttribute("open", "");
    setAttributes(control, { "aria-invalid": true, "aria-describedby": note.id });
    control.focus();
  }

  clearErrors() {
    say(byId("start-error"), "");
    byId("field-error")?.remove();
    for (const control of this.form.querySelectorAll("[aria-invalid]")) {
      setAttributes(control, { "aria-invalid": null, "aria-describedby": null });
    }
  }
}
