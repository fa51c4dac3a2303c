// The open job: it follows the job, and keeps the summary, the charts and the table in step.

import { ApiError, newKey, startJob } from "./api.js";
import { CountsChart, ScoreChart } from "./class_charts.js";
import { ClassTable } from "./class_table.js";
import { byId, say, setAttributes } from "./dom.js";
import { follow } from "./follow.js";
import { JobSummary } from "./job_summary.js";
import { showLegend } from "./legend.js";
import { showOccurrences } from "./occurrences.js";
import { SearchChart } from "./search_chart.js";
import { SettlingChart } from "./settling_chart.js";
import { fullName } from "./type_wording.js";
import { sentence } from "./wording.js";

export class JobView {
  /** `opened`, `ended` and `started` are called with a job, and `deleted` with nothing. */
  constructor({ opened, ended, started, deleted }) {
    Object.assign(this, { opened, ended });
    const choose = (id) => {
      this.chosen = id;
      this.show();
    };
    this.summary = new JobSummary(deleted);
    this.summary.on("find", async ({ graph_id }) =>
      started(await startJob("find", { graph_id, class: this.chosen }, newKey())),
    );
    this.table = new ClassTable(() => this.show(), choose);
    this.counts = new CountsChart("counts-chart", choose);
    this.scores = new ScoreChart("z-chart", choose);
    this.settling = new SettlingChart();
    this.search = new SearchChart();
    addEventListener("resize", () => this.show());
  }

  /** Shows the job with this id, or the welcome if there is none. */
  async open(id) {
    this.following?.abort();
    const { signal } = (this.following = new AbortController());
    this.latest = this.chosen = null;
    this.table.reset();
    this.settling.forget();
    say(byId("job-missing"), "");
    this.close(!id);
    if (!id) return;
    try {
      for await (const latest of follow(id, signal)) this.accept(latest);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof ApiError)) throw error;
      this.latest = null;
      this.close(true);
      say(byId("job-missing"), sentence(error.message));
    }
  }

  close(welcome) {
    document.title = "subcensus";
    byId("job").hidden = true;
    byId("welcome").hidden = !welcome;
  }

  accept(latest) {
    const before = this.latest?.job;
    this.latest = latest;
    if (latest.job.classes) this.settling.note(latest.job);
    byId("job").hidden = false;
    this.show();
    if (!before) this.opened(latest.job);
    else if (latest.job.finished_at && !before.finished_at) this.ended(latest.job);
  }

  show() {
    if (!this.latest) return;
    const { job, history } = this.latest;
    this.summary.show(job);
    showOccurrences(job);
    byId("find").hidden = !job.classes?.length;
    byId("findings").hidden = !job.classes;
    if (!job.classes) return;
    this.chosen ??= job.classes[0]?.id;
    const row = job.classes.find(({ id }) => id === this.chosen) ?? job.classes[0];
    // Only connected, induced occurrences can be found.
    byId("find").hidden ||= job.induced === false || Boolean(row && isDisconnected(row));
    if (row) setAttributes(byId("find"), { title: `List occurrences of ${fullName(job, row)}` });
    const page = this.table.show(job, this.chosen);
    this.counts.show(job, page, this.chosen);
    byId("z-card").hidden = job.kind !== "motifs";
    if (job.kind === "motifs") this.scores.show(job, this.chosen);
    showLegend(job, job.kind === "motifs" ? [...page, ...this.scores.rows] : page);
    byId("sampling").hidden =
      job.exact && history.estimates.every(({ total }) => total.low === total.high);
    if (byId("sampling").hidden) return;
    this.settling.show(job, history, row);
    this.search.show(job, history);
  }
}

/** Only a triad can be, and then it lacks a vertex in its edges. */
const isDisconnected = (row) => new Set(row.edges.flat()).size < 3;
