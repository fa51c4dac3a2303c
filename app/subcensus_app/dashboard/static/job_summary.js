// The head of a job: its state, its main figures, and what can be done with it.

import * as api from "./api.js";
import { curlCommands } from "./curl.js";
import { byId, html, keepChildren, say, setAttributes, setText } from "./dom.js";
import { graphTypes } from "./type_wording.js";
import * as words from "./wording.js";

const BLOB_LIFE_MS = 60_000; // a download needs its address only until it has begun
const COPIED_MS = 1_500;

export class JobSummary {
  /** `deleted` is called when the user has deleted the job. */
  constructor(deleted) {
    this.on("cancel", (job) => api.cancelJob(job.id));
    this.on("save-csv", (job) => save(job, "csv"));
    this.on("save-json", (job) => save(job, "json"));
    this.on("delete", async (job) => {
      if (!confirm("Delete this job and its results?")) return;
      await api.deleteJob(job.id);
      deleted();
    });
    byId("copy").addEventListener("click", copyCommands);
  }

  on(id, action) {
    const button = byId(id);
    button.addEventListener("click", async () => {
      if (button.ariaBusy === "true") return;
      button.ariaBusy = "true";
      say(byId("job-error"), "");
      try {
        await action(this.job);
      } catch (error) {
        say(byId("job-error"), words.sentence(error.message));
      } finally {
        button.ariaBusy = null;
      }
    });
  }

  show(job) {
    if (job.id !== this.job?.id) say(byId("job-error"), "");
    this.job = job;
    const ended = Boolean(job.finished_at);
    document.title = `${words.graphName(job)}, k = ${job.k} · subcensus`;
    setText(byId("job-title"), words.graphName(job));
    setText(byId("job-status"), job.status);
    setAttributes(byId("job-status"), { "data-status": job.status });
    const direction = job.directed ? "directed" : "undirected";
    setText(
      byId("job-subject"),
      `${words.jobKind(job)}, k = ${job.k} · ${direction}, ${words.graphSize(job.graph)}`,
    );
    say(byId("job-types"), graphTypes(job).join(" · "));
    if (ended && document.activeElement === byId("cancel")) byId("job-title").focus();
    byId("cancel").hidden = ended;
    byId("delete").hidden = !ended;
    setAttributes(byId("progress"), { value: job.progress, "data-status": job.status });
    showFigures(job);
    showRemarks(job);
    setText(byId("curl"), curlCommands(job, Boolean(api.token.get())));
    setText(
      byId("curl-hint"),
      "The first line starts the job again, and the second fetches this one. To send a file, put " +
        `-F graph=@FILE -F directed=${job.directed} in place of the graph_id` +
        (words.isTyped(job) ? ", and add the options that read its types." : "."),
    );
  }
}

function showFigures(job) {
  const { done, retried } = job.tasks;
  const left = job.time_left === null ? "" : `about ${words.duration(job.time_left)} left`;
  const methods = [...new Set(job.classes?.map((row) => row.method))].join(", ");
  const counted = job.induced === false ? "Non-induced occurrences" : "Occurrences";
  const figures = [
    ...(job.classes ? [[counted, ...words.total(job)], classes(job)] : []),
    ...(job.null_model && !words.isDirect(job) ? [randomGraphs(job.null_model)] : []),
    [
      "Tasks",
      words.whole(done),
      retried ? `${words.whole(retried)} run again` : methods && `by ${methods}`,
    ],
    ["Time", words.duration(job.elapsed), job.finished_at ? words.ending(job) : left],
  ].map(([id, value, remark]) => ({ id, value, remark }));
  const create = ({ id }) =>
    html("div", {}, html("dt", {}, id), html("dd"), html("dd", { class: "hint" }));
  keepChildren(byId("figures"), figures, create, (figure, { value, remark }) => {
    setText(figure.children[1], value);
    setText(figure.children[2], remark);
  });
}

function classes(job) {
  const seen = job.classes.filter((row) => row.estimate > 0);
  const complete = job.classes.length === job.class_count || seen.length < job.classes.length;
  if (!complete) return ["Classes listed", words.whole(job.class_count), ""];
  const errors = seen.map(words.relativeError);
  const widest = errors.includes(null) ? 0 : errors.reduce((a, b) => Math.max(a, b), 0);
  return [
    "Classes seen",
    words.whole(seen.length),
    widest ? `widest margin ±${words.percent(widest, 2)}` : "",
  ];
}

function randomGraphs({ graphs, exact_graphs }) {
  return [
    "Random graphs",
    words.whole(graphs),
    graphs ? `${words.whole(exact_graphs)} counted exactly` : "",
  ];
}

function showRemarks(job) {
  const remarks = [...new Set(job.warnings)].map((id) => ({ id, style: "notice" }));
  if (job.error) remarks.unshift({ id: `The job failed: ${job.error}`, style: "error" });
  if (!job.classes && !job.occurrences)
    remarks.push({ id: "This kind of answer is read as CSV or JSON.", style: "hint" });
  const create = ({ id, style }) => html("p", { class: style }, words.sentence(id));
  keepChildren(byId("job-warnings"), remarks, create, () => {});
}

async function save(job, format) {
  const href = URL.createObjectURL(await api.jobFile(job.id, format));
  html("a", { href, download: `${job.kind}-${job.id}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFE_MS);
}

/** Browsers lend the clipboard only to secure pages; elsewhere the text is left selected. */
async function copyCommands() {
  try {
    await navigator.clipboard.writeText(byId("curl").textContent);
    setText(byId("copy"), "Copied");
  } catch {
    getSelection().selectAllChildren(byId("curl"));
    setText(byId("copy"), "Selected");
  }
  setTimeout(() => setText(byId("copy"), "Copy"), COPIED_MS);
}
