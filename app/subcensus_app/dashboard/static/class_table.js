// The table of classes. It sorts and filters all rows, and builds only one page of them.

import { byId, html, keepChildren, setAttributes, setText } from "./dom.js";
import { MOST_ROWS } from "./follow.js";
import { drawingOf, keysOf } from "./legend.js";
import { byShape, fullName, shapeTotal } from "./type_wording.js";
import * as words from "./wording.js";

const PAGE = 30;
const INTRICATE_K = 6; // from here on, drawings need more room
const INTRICATE_TYPED_K = 5;
const LONGEST_ID = 200; // a longer one is left to the downloads

/** Works out something of each row only once. */
function remembered(compute) {
  const known = new WeakMap();
  return (row) => known.get(row) ?? known.set(row, compute(row)).get(row);
}

// Putting each number's length before it makes text sort by value, many times quicker than Intl.
const nameKey = remembered((row) =>
  [words.className(row), ...typesOf(row)]
    .join(" ")
    .replace(/\d+/g, (digits) => String(digits.length).padStart(2, "0") + digits),
);
const searchText = remembered((row) =>
  [words.className(row), row.id, otherNames(row), ...typesOf(row)].join(" ").toLowerCase(),
);
const typesOf = (row) => [...(row.vertex_types ?? []), ...(row.edge_types ?? [])];

// `key` sorts, with unknown values last; `rising` is the order after the first click.
const NAME = { id: "name", title: "Class", key: nameKey, rising: true };
const COUNT = { id: "count", title: "Count", key: (row) => row.estimate, text: words.estimate };
const AS_GIVEN = { column: { key: () => 0 }, rising: true }; // triads have a standard order
const MARGIN = { id: "margin", title: "Margin", key: words.relativeError, text: words.margin };
const INTERVAL = { id: "interval", key: (row) => row.high, text: words.interval };
const SHARE = {
  id: "share",
  title: "Share",
  key: (row) => row.concentration,
  text: (row) => words.percent(row.concentration),
};
const chance = (id, title, hint) => ({
  id,
  title,
  hint,
  rising: true,
  key: (row) => row[id],
  text: (row) => words.pValue(row[id]),
});
const ENRICHMENT = {
  id: "enrichment",
  title: "Enrichment",
  hint: "The count over the count expected by chance",
  key: (row) => row.enrichment,
  text: words.enrichment,
};
const EXPECTED = {
  id: "expected",
  title: "Expected",
  hint: "By chance, in a graph with the same degrees",
  key: (row) => row.null_mean,
  text: (row) => words.amount(row.null_mean),
};
const SIGNIFICANCE = [
  { id: "z", title: "z", key: (row) => row.z, text: (row) => words.zScore(row.z) },
  {
    id: "null",
    title: "By chance",
    hint: "The mean and spread in the random graphs",
    key: (row) => row.null_mean,
    text: (row) => words.meanAndSpread(row.null_mean, row.null_sd),
  },
  ENRICHMENT,
  chance("p_over", "p over", "The chance of a count at least this high"),
  chance("p_under", "p under", "The chance of a count at most this high"),
  chance("q", "q", "The p-value, adjusted for the false-discovery rate"),
];

function columnsOf(job) {
  const errors = job.classes.every(words.isExact) ? [] : [MARGIN];
  if (words.isDirect(job)) return [NAME, COUNT, ...errors, EXPECTED, ENRICHMENT, SHARE];
  if (job.kind === "motifs") return [NAME, COUNT, ...errors, ...SIGNIFICANCE, SHARE];
  const interval = { ...INTERVAL, title: `${words.confidence(job)} interval` };
  return [NAME, COUNT, ...errors, ...(errors.length ? [interval] : []), SHARE];
}

function otherNames(row) {
  const aliases = Object.entries(row.aliases).map(([tool, alias]) =>
    tool === "przulj" || tool === "triad" ? alias : `${tool} ${alias}`,
  );
  return [...(row.name ? [row.shape] : []), ...aliases].join(" · ");
}

export class ClassTable {
  /** `changed` is called when the user wants other rows, and `choose` with the id of a class. */
  constructor(changed, choose) {
    this.changed = changed;
    this.choose = choose;
    byId("filter").addEventListener("input", () => this.turnTo(0));
    byId("previous").addEventListener("click", () => this.turnTo(this.start - PAGE));
    byId("next").addEventListener("click", () => this.turnTo(this.start + PAGE));
    this.reset();
  }

  reset() {
    this.order = null; // until the user sorts, the job decides
    this.start = 0;
    byId("filter").value = "";
    byId("table-body").replaceChildren(); // a type's look depends on the graph
  }

  turnTo(start) {
    this.start = start;
    this.changed();
  }

  sortBy(column) {
    const again = column.id === this.order?.column.id;
    this.order = { column, rising: again ? !this.order.rising : Boolean(column.rising) };
    this.turnTo(0);
  }

  /** Gives the rows of the page that it shows. */
  show(job, chosen) {
    this.order ??= job.connected === false ? AS_GIVEN : { column: COUNT, rising: false };
    const rows = this.sorted(this.filtered(job.classes));
    const lastStart = Math.floor((rows.length - 1) / PAGE) * PAGE;
    this.start = Math.max(Math.min(this.start, lastStart), 0);
    const page = rows.slice(this.start, this.start + PAGE);
    const columns = columnsOf(job);
    this.showHead(columns);
    this.showBody(job, page, columns, chosen);
    setText(byId("table-caption"), this.caption(job, page.length, rows.length));
    byId("pager").hidden = rows.length <= PAGE;
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    setAttributes(byId("previous"), { "aria-disabled": this.start === 0 });
    setAttributes(byId("next"), { "aria-disabled": this.start === lastStart });
    return page;
  }

  filtered(rows) {
    const terms = byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
    if (!terms.length) return rows;
    return rows.filter((row) => terms.every((term) => searchText(row).includes(term)));
  }

  sorted(rows) {
    const { column, rising } = this.order;
    const keys = rows.map(column.key);
    const way = rising ? 1 : -1;
    const places = [...keys.keys()].sort((first, second) => {
      const a = keys[first];
      const b = keys[second];
      if (a === null || b === null) return (a === null) - (b === null);
      return a === b ? 0 : a < b ? -way : way;
    });
    return places.map((place) => rows[place]);
  }

  showHead(columns) {
    const create = (column) => {
      const button = html("button", { type: "button", title: column.hint ?? null });
      button.addEventListener("click", () => this.sortBy(column));
      return html("th", { scope: "col" }, button);
    };
    keepChildren(byId("table-head"), columns, create, (cell, column) => {
      const way = this.order.rising ? "ascending" : "descending";
      setText(cell.firstChild, column.title);
      setAttributes(cell, { "aria-sort": column.id === this.order.column.id ? way : null });
    });
  }

  /** The typed classes of a page stand under a line for their shape. */
  showBody(job, page, columns, chosen) {
    const [body, typed] = [byId("table-body"), words.isTyped(job)];
    body.classList.toggle("typed", typed);
    body.classList.toggle("intricate", job.k >= (typed ? INTRICATE_TYPED_K : INTRICATE_K));
    const lines = typed
      ? byShape(page).flatMap((group) => [{ id: group[0].shape, group }, ...group])
      : page;
    const create = (item) => (item.group ? this.createGroup(item) : this.createLine(job, item));
    keepChildren(body, lines, create, (line, item) => {
      if (!item.group) return updateLine(line, item, columns, chosen);
      setAttributes(line.firstChild, { colspan: columns.length });
      setText(line.querySelector("span"), `: ${shapeTotal(job, item.group)}`);
    });
  }

  createGroup({ id, group: [row] }) {
    const button = html(
      "button",
      { type: "button", title: "Show only this shape, or all again" },
      html("b", {}, words.className(row)),
      html("span"),
      html("small", {}, otherNames(row)),
    );
    const line = html("tr", { class: "group" }, html("th", {}, button));
    line.addEventListener("click", () => {
      byId("filter").value = byId("filter").value === `${id}:` ? "" : `${id}:`;
      this.turnTo(0);
    });
    return line;
  }

  createLine(job, row) {
    const typed = words.isTyped(job);
    const names = typed
      ? [...keysOf(job, row), html("small", {}, row.id.length > LONGEST_ID ? "" : row.id)]
      : [html("b", {}, words.className(row)), html("small", {}, otherNames(row))];
    const button = html(
      "button",
      { type: "button", class: "shape", "aria-label": typed ? fullName(job, row) : null },
      html("img", { src: drawingOf(job, row), alt: "", width: 48, height: 48 }),
      html("span", {}, ...names),
    );
    const line = html("tr", {}, html("th", { scope: "row", "data-id": NAME.id }, button));
    line.addEventListener("click", () => this.choose(row.id));
    return line;
  }

  caption(job, shown, matching) {
    const [first, last, all] = [this.start + 1, this.start + shown, matching].map(words.whole);
    const parts = [shown ? `${first} to ${last} of ${all}.` : "No classes to show."];
    if (job.classes.length < job.class_count) {
      const coming = job.finished_at ? "More are loading" : "More will load when the job ends";
      const rest = job.classes.length < MOST_ROWS ? coming : "The downloads hold all";
      const [loaded, seen] = [job.classes.length, job.class_count].map(words.whole);
      parts.push(`The table has the ${loaded} most frequent of ${seen} classes. ${rest}.`);
    }
    const line = words.isTyped(job) ? "A line" : "An orange line";
    if (job.directed) parts.push(`${line} with two heads is a mutual pair.`);
    return parts.join(" ");
  }
}

function updateLine(line, row, columns, chosen) {
  line.classList.toggle("chosen", row.id === chosen);
  line.classList.toggle("significant", words.isSignificant(row));
  setAttributes(line.querySelector("button"), { "aria-pressed": row.id === chosen });
  keepChildren(
    line,
    columns,
    () => html("td"),
    (cell, column) => {
      if (column.text) setText(cell, column.text(row));
    },
  );
}
