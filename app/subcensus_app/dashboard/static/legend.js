// Drawings in the looks of one job's types, and the legend that explains them.

import { drawingUrl, sampleUrl } from "./api.js";
import { byId, html, keepChildren } from "./dom.js";
import { PARTS, placedTypes, typeLabel, typeLook } from "./type_wording.js";

const MOST_LISTED = 24; // of more types, the legend has only those that are drawn
const TITLES = { vertex: "Vertex types", edge: "Edge types" };

const lookOf = (job, part, name) => typeLook(name, job[`${part}_types`], part);

/** The address has the shape and the looks, so it stays short however long the types are. */
export const drawingOf = (job, row) =>
  drawingUrl(
    row.shape ?? row.id,
    placedTypes(job, row).map(([part, , name]) => [part, lookOf(job, part, name)]),
  );

function key(job, part, name, place) {
  const pieces = typeLabel(name, job[`${part}_types`]).split(/(?<=&)/); // a union may break
  return html(
    "span",
    { class: "type" },
    ...(place ? [html("small", {}, place)] : []),
    html("img", { class: part, src: sampleUrl(part, lookOf(job, part, name)), alt: "" }),
    html("bdi", {}, ...pieces.flatMap((piece) => [piece, html("wbr")])),
  );
}

/** The place, sample and name of each of a class's types. */
export const keysOf = (job, row) =>
  placedTypes(job, row).map(([part, place, name]) => key(job, part, name, place));

/** `rows` are the classes that the page draws. */
export function showLegend(job, rows) {
  const drawn = new Set(
    rows.flatMap((row) => placedTypes(job, row).map(([part, , name]) => `${part} ${name}`)),
  );
  const parts = PARTS.filter((part) => job[`${part}_types`]).map((id) => ({ id }));
  byId("legend").hidden = !parts.length;
  const create = ({ id }) => html("div", {}, html("h3", {}, TITLES[id]), html("p"));
  keepChildren(byId("legend"), parts, create, (line, { id: part }) => {
    const names = job[`${part}_types`];
    const items = names
      .map((name, index) => ({ id: `${job.id} ${index}`, name }))
      .filter(({ name }) => names.length <= MOST_LISTED || drawn.has(`${part} ${name}`));
    const createKey = ({ name }) => key(job, part, name);
    keepChildren(line.lastChild, items, createKey, () => {});
  });
}
