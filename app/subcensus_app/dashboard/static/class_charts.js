// The charts that give each class a column, with its drawing beneath: counts and z-scores.

import { drawingUrl } from "./api.js";
import { byId, keepChildren, setAttributes, setText, svg } from "./dom.js";
import { Plot, linearScale, logScale } from "./plot.js";
import * as words from "./wording.js";

const HEIGHT = 230;
const DRAWING = 36;
const NARROWEST_COLUMN = 28;
const MOST_COLUMNS = 30;
const WIDEST_BAR = 28;
const CAP = 7;

class Columns extends Plot {
  constructor(id, choose) {
    super(byId(id), HEIGHT, DRAWING + 14);
    this.choose = choose;
  }

  get room() {
    const fitting = Math.floor((this.x[1] - this.x[0]) / NARROWEST_COLUMN);
    return Math.min(Math.max(fitting, 1), MOST_COLUMNS);
  }

  /** Lays out the columns. Gives their width, and the middle of each. */
  place(rows, chosen, describe) {
    const [left, right] = this.x;
    const width = (right - left) / rows.length;
    const size = Math.min(width - 5, DRAWING);
    const middle = (index) => left + width * (index + 0.5);
    const create = (row) => {
      const column = svg(
        "g",
        {},
        svg("title"),
        svg("rect"),
        svg("image", { href: drawingUrl(row.id) }),
      );
      column.addEventListener("click", () => this.choose(row.id));
      return column;
    };
    keepChildren(this.lasting, rows, create, (column, row, index) => {
      const [title, area, image] = column.children;
      setAttributes(column, { class: row.id === chosen ? "column chosen" : "column" });
      setText(title, `${words.className(row)}: ${describe(row)}`);
      setAttributes(area, { x: left + width * index, width, height: HEIGHT, rx: 6 });
      setAttributes(image, {
        x: middle(index) - size / 2,
        y: this.y[0] + 8,
        width: size,
        height: size,
      });
    });
    return { width, middle };
  }
}

export class CountsChart extends Columns {
  /** `page` is the rows that the table shows. */
  show(job, page, chosen) {
    const rows = page.slice(0, this.room);
    const values = rows.flatMap((row) =>
      row.high === null ? [row.estimate] : [row.low, row.estimate, row.high],
    );
    const bars = job.exact ? "" : `, with ${words.confidence(job)} intervals`;
    const which =
      rows.length < job.class_count ? `${rows.length} rows of the table` : "Every class";
    const drawable = values.some((value) => value > 0);
    const caption = `${which} on a log scale${bars}.${job.exact ? "" : " Choose one to follow it."}`;
    setText(byId("counts-caption"), drawable ? caption : "On a log scale.");
    if (!drawable) {
      return this.explain(
        job.finished_at ? "No occurrences to show." : "Waiting for the first task…",
      );
    }
    const y = logScale(values, this.y, this.yTicks + 1);
    const { middle } = this.place(
      rows,
      chosen,
      (row) => `${words.estimate(row)}, ${words.margin(row)}`,
    );
    const marks = rows.flatMap((row, index) => countMarks(row, middle(index), y));
    this.draw("Counts on a log scale, as in the table", this.yAxis(y, "occurrences"), ...marks);
  }
}

/** A dot with its error bar. An unseen class has only the bar, up to its bound. */
function countMarks(row, x, y) {
  const marks = [];
  if (!words.isExact(row) && row.high > 0) {
    const cap = `m${-CAP} 0h${2 * CAP}m${-CAP} 0`;
    const d = `M${x} ${y.at(row.high)}${cap}V${y.at(row.low ?? 0)}${row.low > 0 ? cap : ""}`;
    marks.push(svg("path", { class: row.estimate ? "bar" : "bar bound", d }));
  }
  if (row.estimate)
    marks.push(svg("circle", { class: "dot", cx: x, cy: y.at(row.estimate), r: 3 }));
  return marks;
}

export class ZChart extends Columns {
  show(job, chosen) {
    const scored = job.classes.filter((row) => typeof row.z === "number");
    const rows = words.mostSurprising(scored, this.room).sort((a, b) => b.z - a.z);
    const which =
      rows.length < scored.length ? `The ${rows.length} most surprising classes. ` : "";
    const key = `Blue is more frequent than chance and orange less, where q is under ${words.SIGNIFICANT}.`;
    setText(byId("z-caption"), which + key);
    if (!rows.length) {
      return this.explain(
        job.finished_at ? "No class has a z-score." : "Waiting for random graphs…",
      );
    }
    const [least, greatest] = [Math.min(rows.at(-1).z, -1), Math.max(rows[0].z, 1)];
    const spare = (greatest - least) / 20;
    const y = linearScale(least - spare, greatest + spare, this.y, this.yTicks + 2);
    const { width, middle } = this.place(rows, chosen, (row) => `z = ${words.zScore(row.z)}`);
    const thickness = Math.min(width * 0.6, WIDEST_BAR);
    const bar = (row, index) =>
      svg("rect", {
        class: words.isSignificant(row) ? (row.z > 0 ? "over" : "under") : "chance",
        x: middle(index) - thickness / 2,
        y: y.at(Math.max(row.z, 0)),
        width: thickness,
        height: Math.abs(y.at(row.z) - y.at(0)),
      });
    const zero = svg("path", { class: "axis", d: `M${this.x[0]} ${y.at(0)}H${this.x[1]}` });
    this.draw("z-scores, as in the table", this.yAxis(y, "z-score"), ...rows.map(bar), zero);
  }
}
