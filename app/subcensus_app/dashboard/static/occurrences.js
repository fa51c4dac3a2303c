// A find job: the class or pattern that it looks for, and its first occurrences.

import { byId, html, keepChildren, setAttributes, setText } from "./dom.js";
import { drawingOf, keysOf } from "./legend.js";
import { fullName } from "./type_wording.js";
import * as words from "./wording.js";

const MOST_SHOWN = 100;

export function showOccurrences(job) {
  byId("found").hidden = !job.occurrences;
  if (!job.occurrences) return;
  if (byId("found").dataset.job !== job.id) showClass(job);
  const rows = job.occurrences
    .slice(0, MOST_SHOWN)
    .map((labels, index) => ({ id: `${job.id} ${index}`, labels }));
  const create = ({ labels }) =>
    html("tr", {}, ...labels.map((label) => html("td", {}, html("bdi", {}, String(label)))));
  keepChildren(byId("found-body"), rows, create, () => {});
  const extent = { true: "There are more.", false: "That is all.", null: "There may be more." };
  const cut = `These are the first ${rows.length}; the downloads hold all that were found.`;
  const parts = [
    `Found ${words.counted(job.occurrence_count, "occurrence")}.`,
    job.finished_at && extent[job.more],
    rows.length < job.occurrence_count && cut,
  ];
  setText(byId("found-caption"), parts.filter(Boolean).join(" "));
}

function showClass(job) {
  const wanted = job.class;
  const links = wanted.edges.map((ends) => ends.join(job.directed ? ">" : "-")).join(" ");
  byId("found").dataset.job = job.id;
  setAttributes(byId("found-drawing"), { src: drawingOf(job, wanted), alt: fullName(job, wanted) });
  setText(byId("found-name"), words.className(wanted));
  setText(byId("found-links"), `The columns are linked as ${links}.`);
  byId("found-types").replaceChildren(...keysOf(job, wanted));
  const title = (_, vertex) => html("th", { scope: "col" }, `v${vertex}`);
  byId("found-head").replaceChildren(...Array.from({ length: job.k }, title));
}
