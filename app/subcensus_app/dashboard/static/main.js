// Joins the parts of the page. The address holds the open job, so a reload or a link restores it.

import { ApiError } from "./api.js";
import { byId } from "./dom.js";
import { pause } from "./follow.js";
import { JobForm } from "./job_form.js";
import { JobList, jobLink, linkedJob } from "./job_list.js";
import { JobView } from "./job_view.js";
import { askForToken, mendDrawings, refreshWorkers, reportConnection } from "./service_state.js";

const REFRESH_MS = 2_000;

let navigated = false;
const list = new JobList(refresh);
const started = (job) => (location.hash = jobLink(job.id));
const form = new JobForm(started);
const view = new JobView({
  opened(job) {
    form.picker.offer(job);
    // On a phone the job lies below the form, and for a keyboard it is many stops away.
    if (navigated) byId("job-title").focus({ preventScroll: true });
    if (
      byId("job").getBoundingClientRect().top < 0 ||
      byId("job").offsetLeft <= form.form.offsetLeft
    ) {
      byId("job").scrollIntoView();
    }
  },
  ended: refresh,
  started,
  deleted: () => (location.hash = ""),
});

async function refresh() {
  try {
    await list.refresh();
    await refreshWorkers();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error; // the banners tell of the others
  }
}

reportConnection();
mendDrawings();
askForToken(refresh);
addEventListener("hashchange", () => {
  navigated = true;
  view.open(linkedJob());
  refresh();
});
view.open(linkedJob());
for (;;) {
  if (!document.hidden && byId("token-form").hidden) await refresh();
  await pause(REFRESH_MS);
}
