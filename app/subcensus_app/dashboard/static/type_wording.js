// Types as a person reads them, and typed classes under their shapes. This is the twin of
// subcensus/output/type_wording.py, which explains each function. A test holds the two together.

import * as words from "./wording.js";

export const PARTS = ["vertex", "edge"];

const ANY = "any";
const LONGEST_LABEL = 32;
const KEPT_SIGNS = 24;
const MOST_NAMED = 8;
const MOST_UNMARKED = { vertex: 6, edge: 8 };
const OWN_MARK = /^(?![#*])[!-~]{1,4}$/;
// Controls, surrogates, line breaks, and the marks that reorder the text around them.
const HIDDEN = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;
const ESCAPES = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };

function spelledOut(sign) {
  const digits = sign.charCodeAt(0).toString(16);
  return ESCAPES[sign] ?? (digits.length > 2 ? `\\u${digits}` : `\\x${digits.padStart(2, "0")}`);
}

export function typeLabel(name, names) {
  if (name === null) return ANY;
  const text = name.replace(HIDDEN, spelledOut);
  const signs = [...text];
  if (signs.length > LONGEST_LABEL)
    return `${signs.slice(0, KEPT_SIGNS).join("")}…#${names.indexOf(name) + 1}`;
  return text === ANY || /^$|^ | $|,| {2}/.test(text) ? `"${text}"` : text;
}

/** The text of `Look.of` in subcensus/classes/looks.py, as the drawings' routes take it. */
export function typeLook(name, names, part) {
  if (name === null) return "*";
  const number = names.indexOf(name) + 1;
  if (names.length <= MOST_UNMARKED[part]) return `${number}`;
  return `${number}:${OWN_MARK.test(name) ? name : `#${number}`}`;
}

export function typeList(names) {
  const named = names.slice(0, MOST_NAMED).map((name) => typeLabel(name, names));
  const others = names.length - named.length;
  return named.join(", ") + (others ? ` and ${words.whole(others)} more` : "");
}

export const graphTypes = (graph) =>
  PARTS.map((part) => [part, graph[`${part}_types`]])
    .filter(([, names]) => names?.length)
    .map(([part, names]) => `${words.counted(names.length, `${part} type`)}: ${typeList(names)}`);

export function placedTypes(job, row) {
  const places = {
    vertex: Array.from({ length: job.k }, (_, vertex) => `v${vertex}`),
    edge: row.edges.map((ends) => ends.join(job.directed ? ">" : "-")),
  };
  return PARTS.filter((part) => job[`${part}_types`]?.length).flatMap((part) =>
    places[part].map((place, index) => [part, place, row[`${part}_types`]?.[index] ?? null]),
  );
}

export const classTypes = (job, row) =>
  placedTypes(job, row)
    .map(([part, place, name]) => `${place}: ${typeLabel(name, job[`${part}_types`])}`)
    .join(", ");

export function byShape(rows) {
  const groups = new Map();
  for (const row of rows) groups.set(row.shape, [...(groups.get(row.shape) ?? []), row]);
  return [...groups.values()];
}

export function shapeTotal(job, rows) {
  const classes = (number) => words.counted(number, "typed class", "typed classes");
  const total = job.shapes?.[rows[0].shape];
  if (!total) return `${classes(rows.length)} shown`;
  const number = words.estimate(total);
  const remarks = words.isExact(total) ? [] : [words.margin(total)];
  if (total.concentration !== null) remarks.push(`${words.percent(total.concentration)} of all`);
  return [
    `${number} occurrence${number === "1" ? "" : "s"}`,
    remarks.length ? ` (${remarks.join(", ")})` : "",
    ` in ${classes(total.class_count)}`,
    rows.length < total.class_count ? `, ${words.whole(rows.length)} shown` : "",
    total.complete ? "" : "; the shape may have others",
  ].join("");
}

// Only the page needs the rest.

/** A class's name, with its types if it has any. */
export const fullName = (job, row) =>
  words.isTyped(job) ? `${words.className(row)} (${classTypes(job, row)})` : words.className(row);
