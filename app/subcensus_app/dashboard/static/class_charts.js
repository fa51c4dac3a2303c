// The charts that give each class a column, with its drawing beneath: counts and scores.

import { byId, keepChildren, setAttributes, setText, svg } from "./dom.js";
import { drawingOf } from "./legend.js";
import { Plot, linearScale, logScale } from "./plot.js";
import { fullName } from "./type_wording.js";
import * as words from "./wording.js";

const MARKS_HEIGHT = 180;
const UNDER_MARKS = 14; // beside the drawing's own height
// The size of a drawing, the gap between two, and the narrowest column. Types need more room.
const PLAIN = { drawing: 36, gap: 5, narrowest: 28 };
const TYPED = { drawing: 72, gap: 14, narrowest: 80 };
const MOST_COLUMNS = 30;
const WIDEST_BAR = 28;
const CAP = 7;

class Columns extends Plot {
  constructor(id, choose) {
    super(byId(id), MARKS_HEIGHT, 0);
    this.choose = choose;
  }

  /** Makes room for this job's drawings. */
  begin(job) {
    // A type's look depends on the graph, so another job's columns cannot be kept.
    if (job.id !== this.job?.id) this.lasting.replaceChildren();
    this.job = job;
    this.rows = [];
    this.sizes = words.isTyped(job) ? TYPED : PLAIN;
    this.height = MARKS_HEIGHT + this.sizes.drawing + UNDER_MARKS;
    setAttributes(this.root, { height: this.height });
  }

  get room() {
    const fitting = Math.floor((this.x[1] - this.x[0]) / this.sizes.narrowest);
    return Math.min(Math.max(fitting, 1), MOST_COLUMNS);
  }

  /** Lays out the columns. Gives their width, and the middle of each. */
  place(rows, chosen, describe) {
    const [left, right] = this.x;
    const width = (right - left) / rows.length;
    const size = Math.min(width - this.sizes.gap, this.sizes.drawing);
    this.rows = rows;
    const middle = (index) => left + width * (index + 0.5);
    const create = (row) => {
      const column = svg(
        "g",
        {},
        svg("title"),
        svg("rect"),
        svg("image", { href: drawingOf(this.job, row) }),
      );
      column.addEventListener("click", () => this.choose(row.id));
      return column;
    };
    keepChildren(this.lasting, rows, create, (column, row, index) => {
      const [title, area, image] = column.children;
      setAttributes(column, { class: row.id === chosen ? "column chosen" : "column" });
      setText(title, `${fullName(this.job, row)}: ${describe(row)}`);
      setAttributes(area, { x: left + width * index, width, height: this.height, rx: 6 });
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
    this.begin(job);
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

// What a bar shows. Without random graphs there is no z-score, and no test.
const Z = {
  title: "Against random graphs",
  axis: "z-score",
  description: "z-scores, as in the table",
  key: `Blue is more frequent than chance and orange less, where q is under ${words.SIGNIFICANT}.`,
  none: "No class has a z-score.",
  waiting: "Waiting for random graphs…",
  value: (row) => row.z,
  isColoured: words.isSignificant,
  describe: (row) => `z = ${words.zScore(row.z)}`,
  origin: 0,
  scale(values, range, ticks) {
    const [least, greatest] = [Math.min(...values, -1), Math.max(...values, 1)];
    const spare = (greatest - least) / 20;
    return linearScale(least - spare, greatest + spare, range, ticks);
  },
};
const ENRICHMENT = {
  title: "Against the expected counts",
  axis: "enrichment",
  description: "Enrichment on a log scale, as in the table",
  key: "A bar is the count over the expected count. There is no test of significance.",
  none: "No class that was seen has an expected count.",
  waiting: "Waiting for the expected counts…",
  value: (row) => row.enrichment || null,
  isColoured: () => true,
  describe: (row) => `${words.enrichment(row)} times the expected count`,
  origin: 1,
  scale: (values, range, ticks) => logScale([...values, 1], range, ticks),
};

export class ScoreChart extends Columns {
  show(job, chosen) {
    this.begin(job);
    const score = words.isDirect(job) ? ENRICHMENT : Z;
    const { value, origin } = score;
    const scored = job.classes.filter((row) => typeof value(row) === "number");
    const rows = words.mostSurprising(scored, this.room).sort((a, b) => value(b) - value(a));
    const which =
      rows.length < scored.length ? `The ${rows.length} most surprising classes. ` : "";
    setText(byId("z-title"), score.title);
    setText(byId("z-caption"), `Against ${words.nullModel(job)}. ${which}${score.key}`);
    if (!rows.length) return this.explain(job.finished_at ? score.none : score.waiting);
    const y = score.scale(rows.map(value), this.y, this.yTicks + 2);
    const { width, middle } = this.place(rows, chosen, score.describe);
    const thickness = Math.min(width * 0.6, WIDEST_BAR);
    const bar = (row, index) =>
      svg("rect", {
        class: score.isColoured(row) ? (value(row) > origin ? "over" : "under") : "chance",
        x: middle(index) - thickness / 2,
        y: y.at(Math.max(value(row), origin)),
        width: thickness,
        height: Math.abs(y.at(value(row)) - y.at(origin)),
      });
    const base = svg("path", { class: "axis", d: `M${this.x[0]} ${y.at(origin)}H${this.x[1]}` });
    this.draw(score.description, this.yAxis(y, score.axis), ...rows.map(bar), base);
  }
}
