// One class's estimate and interval over time.

import { byId, setAttributes, setText, svg } from "./dom.js";
import { drawingOf } from "./legend.js";
import { Plot, linearScale, polyline } from "./plot.js";
import { fullName } from "./type_wording.js";
import * as words from "./wording.js";

const MOST_MOMENTS = 200;
const WILD_SHARE = 0.08; // of the moments: the first intervals would flatten all the later ones
const SPARE = 0.15; // of the range, above and below
const LEAST_RANGE = 1e-6; // of the estimate
const EXACT_RANGE = 0.1;

const isBounded = (point) => point.low !== null && point.high !== null;

export class SettlingChart extends Plot {
  constructor() {
    super(byId("settling-chart"), 210, 38);
    this.forget();
  }

  forget() {
    this.watched = [];
    this.spacing = 0;
  }

  /** The service's history has only the leading classes, so the others are noted as they pass. */
  note(job) {
    if (job.finished_at || job.elapsed <= (this.watched.at(-1)?.elapsed ?? 0) + this.spacing)
      return;
    if (this.watched.length >= MOST_MOMENTS) {
      this.watched = this.watched.filter((_, index) => index % 2 === 0);
      this.spacing = job.elapsed / this.watched.length;
    }
    const entries = job.classes.map(({ id, estimate, low, high }) => [id, { estimate, low, high }]);
    this.watched.push({ elapsed: job.elapsed, classes: Object.fromEntries(entries) });
  }

  show(job, history, row) {
    this.showTitle(job, row);
    if (!row)
      return this.explain(
        job.finished_at ? "No estimate was made." : "Waiting for the first task…",
      );
    const courses = [history.estimates, this.watched].map((moments) =>
      moments
        .filter((moment) => moment.classes[row.id] && moment.elapsed < job.elapsed)
        .map((moment) => ({ ...moment.classes[row.id], elapsed: moment.elapsed })),
    );
    const earlier = courses[0].length >= courses[1].length ? courses[0] : courses[1];
    if (!earlier.length && job.finished_at) {
      if (words.isExact(row))
        return this.explain("Counted exactly,", "with no estimates on the way.");
      return this.explain("The course of this class was not kept.", "Choose a more frequent one.");
    }
    this.drawCourse([...earlier, { ...row, elapsed: job.elapsed }], job);
  }

  showTitle(job, row) {
    const drawing = byId("chosen-drawing");
    drawing.hidden = !row;
    if (row) setAttributes(drawing, { src: drawingOf(job, row) });
    setText(byId("chosen-name"), `${row ? fullName(job, row) : "Estimate"} over time`);
    const band = `The band is the ${words.confidence(job)} interval.`;
    setText(byId("chosen-caption"), row ? `${words.estimate(row)}, ${words.margin(row)}` : band);
  }

  drawCourse(points, job) {
    const last = points.at(-1);
    const [least, greatest] = range(points);
    const exponent = greatest < 1000 ? 0 : Math.floor(Math.log10(greatest));
    const y = linearScale(least, greatest, this.y, this.yTicks + 1, 10 ** exponent);
    const end = job.finished_at ? job.elapsed : Math.max(job.options.deadline ?? 0, job.elapsed);
    const x = linearScale(0, Math.min(end, 4 * job.elapsed) || 1, this.x, this.xTicks + 1);
    const at = (point, name) => [x.at(point.elapsed), y.at(point[name])];
    const bounded = points.filter(isBounded);
    const outline = [
      ...bounded.map((point) => at(point, "high")),
      ...bounded.map((point) => at(point, "low")).reverse(),
    ];
    // An inner svg clips what it holds.
    const [bottom, top] = this.y;
    const frame = { y: top, width: this.x[1], height: bottom - top };
    const course = svg(
      "svg",
      { ...frame, viewBox: `0 ${top} ${frame.width} ${frame.height}` },
      ...(bounded.length ? [svg("path", { class: "interval", d: polyline(outline) })] : []),
      svg("path", { class: "course", d: polyline(points.map((point) => at(point, "estimate"))) }),
    );
    const [cx, cy] = at(last, "estimate");
    this.draw(
      `The estimate and interval of ${fullName(job, last)} over time`,
      this.yAxis(y, exponent ? `occurrences (× ${words.powerOfTen(exponent)})` : "occurrences"),
      this.xAxis(x, "seconds"),
      course,
      svg("circle", { class: "dot", cx, cy, r: 3.5 }),
    );
  }
}

function range(points) {
  const values = points
    .slice(Math.floor(points.length * WILD_SHARE))
    .flatMap((point) => (isBounded(point) ? [point.low, point.high] : [point.estimate]));
  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  const flat = greatest - least <= greatest * LEAST_RANGE;
  const spare = flat ? greatest * EXACT_RANGE || 1 : (greatest - least) * SPARE;
  return [Math.max(least - spare, 0), greatest + spare];
}
