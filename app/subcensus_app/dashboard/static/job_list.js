// The list of jobs, newest first. Each is a link that can be kept or sent.

import { listJobs } from "./api.js";
import { byId, html, keepChildren, setAttributes, setText } from "./dom.js";
import { graphName, jobKind } from "./wording.js";

const STEP = 10;
const MOST_JOBS = 1000; // that the service lists at once
const moments = new Intl.DateTimeFormat(undefined, {
  month: "short",
  day: "numeric",
  hour: "numeric",
  minute: "2-digit",
});

export const jobLink = (id) => `#${new URLSearchParams({ job: id })}`;

export const linkedJob = () => new URLSearchParams(location.hash.slice(1)).get("job");

export class JobList {
  /** `outdated` is called when the list needs a `refresh`. */
  constructor(outdated) {
    this.limit = STEP;
    byId("jobs-more").addEventListener("click", () => {
      this.limit = Math.min(3 * this.limit, MOST_JOBS);
      outdated();
    });
  }

  async refresh() {
    const { total, jobs } = await listJobs(this.limit);
    byId("jobs-empty").hidden = total > 0;
    byId("jobs-more").hidden = total <= this.limit || this.limit === MOST_JOBS;
    keepChildren(byId("jobs-list"), jobs, createItem, ({ firstChild: link }, job) => {
      setAttributes(link, { "aria-current": job.id === linkedJob() ? "page" : null });
      setAttributes(link.lastChild, { "data-status": job.status });
      setText(link.lastChild, job.status);
    });
  }
}

function createItem(job) {
  const created = moments.format(new Date(job.created_at));
  const subject = `${jobKind(job)}, k = ${job.k} · ${created}`;
  const names = html("span", {}, html("b", {}, graphName(job)), html("small", {}, subject));
  return html(
    "li",
    {},
    html("a", { href: jobLink(job.id) }, names, html("span", { class: "badge" })),
  );
}
