// The open job: it follows the job, and keeps the summary, the charts and the table in step.

import { ApiError } from "./api.js";
import { CountsChart, ZChart } from "./class_charts.js";
import { ClassTable } from "./class_table.js";
import { byId, say } from "./dom.js";
import { follow } from "./follow.js";
import { JobSummary } from "./job_summary.js";
import { SearchChart } from "./search_chart.js";
import { SettlingChart } from "./settling_chart.js";
import { sentence } from "./wording.js";

export class JobView {
  /** `opened` and `ended` are called with the job, and `deleted` with nothing. */
  constructor({ opened, ended, deleted }) {
    Object.assign(this, { opened, ended });
    const choose = (id) => {
      this.chosen = id;
      this.show();
    };
    this.summary = new JobSummary(deleted);
    this.table = new ClassTable(() => this.show(), choose);
    this.counts = new CountsChart("counts-chart", choose);
    this.scores = new ZChart("z-chart", choose);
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
    byId("findings").hidden = !job.classes;
    if (!job.classes) return;
    this.chosen ??= job.classes[0]?.id;
    this.counts.show(job, this.table.show(job, this.chosen), this.chosen);
    byId("z-card").hidden = job.kind !== "motifs";
    if (job.kind === "motifs") this.scores.show(job, this.chosen);
    byId("sampling").hidden =
      job.exact && history.estimates.every(({ total }) => total.low === total.high);
    if (byId("sampling").hidden) return;
    const row = job.classes.find(({ id }) => id === this.chosen) ?? job.classes[0];
    this.settling.show(job, history, row);
    this.search.show(job, history);
  }
}
