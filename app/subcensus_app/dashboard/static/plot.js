// Scales and axes. A chart is drawn in pixels, so its text has one size at any width.

import { setAttributes, svg } from "./dom.js";
import { powerOfTen } from "./wording.js";

const LEFT = 54;
const RIGHT = 14;
const TOP = 12;
const LEAST_WIDTH = 240;
const PIXELS_PER_TICK = { x: 70, y: 36 };

/** A scale is `{at, ticks}`: the pixel of a value, and `[value, label]` pairs. */
export function logScale(values, [from, to], most, label = powerOfTen) {
  const exponents = values.filter((value) => value > 0).map(Math.log10);
  const least = Math.floor(Math.min(...exponents));
  const span = Math.max(Math.ceil(Math.max(...exponents)) - least, 1);
  const ticks = [];
  for (let exponent = least; exponent <= least + span; exponent += Math.ceil(span / most)) {
    ticks.push([10 ** exponent, label(exponent)]);
  }
  const at = (value) => from + ((to - from) * Math.max(Math.log10(value) - least, 0)) / span;
  return { at, ticks };
}

/** Labels are in multiples of `unit`. */
export function linearScale(least, greatest, [from, to], most, unit = 1) {
  const rough = (greatest - least) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((times) => power * times >= rough);
  const decimals = Math.max(Math.round(Math.log10(unit / power)) - (step === 10 * power), 0);
  const digits = {
    maximumFractionDigits: decimals,
    minimumFractionDigits: decimals,
    signDisplay: "negative",
  };
  const ticks = [];
  for (let index = Math.ceil(least / step); index * step <= greatest; index += 1) {
    ticks.push([index * step, ((index * step) / unit).toLocaleString("en", digits)]);
  }
  return { at: (value) => from + ((to - from) * (value - least)) / (greatest - least), ticks };
}

export class Plot {
  /** `below` is the room under the marks. */
  constructor(holder, height, below) {
    this.holder = holder;
    this.height = height;
    this.y = [height - below, TOP];
    this.yTicks = Math.floor((this.y[0] - TOP) / PIXELS_PER_TICK.y);
    this.marks = svg("g");
    this.lasting = svg("g"); // for what must outlive a redrawing: images, and targets of clicks
    this.root = svg("svg", { height, role: "img" }, this.lasting, this.marks);
    holder.append(this.root);
  }

  get x() {
    return [LEFT, Math.max(this.holder.clientWidth, LEAST_WIDTH) - RIGHT];
  }

  get xTicks() {
    return Math.max(Math.floor((this.x[1] - LEFT) / PIXELS_PER_TICK.x), 2);
  }

  draw(description, ...marks) {
    setAttributes(this.root, { "aria-label": description });
    this.marks.replaceChildren(...marks);
  }

  /** Says why there is nothing to draw. */
  explain(...lines) {
    this.lasting.replaceChildren();
    const line = (text, index) =>
      svg("text", { x: "50%", y: this.height / 2 + 18 * (index - 1), class: "middle" }, text);
    this.draw(lines.join(" "), ...lines.map(line));
  }

  yAxis(scale, title) {
    const [left, right] = this.x;
    const middle = (this.y[0] + this.y[1]) / 2;
    return svg(
      "g",
      {},
      ...scale.ticks.flatMap(([value, label]) => [
        svg("path", { class: "grid", d: `M${left} ${scale.at(value)}H${right}` }),
        svg("text", { class: "end", x: left - 6, y: scale.at(value) + 4 }, label),
      ]),
      svg("text", { class: "middle", transform: `translate(9 ${middle}) rotate(-90)` }, title),
    );
  }

  xAxis(scale, title) {
    const [left, right] = this.x;
    const [bottom] = this.y;
    return svg(
      "g",
      {},
      svg("path", { class: "axis", d: `M${left} ${bottom}H${right}` }),
      ...scale.ticks.flatMap(([value, label]) => [
        svg("path", { class: "axis", d: `M${scale.at(value)} ${bottom}v4` }),
        svg("text", { class: "middle", x: scale.at(value), y: bottom + 17 }, label),
      ]),
      svg("text", { class: "middle", x: (left + right) / 2, y: this.height - 4 }, title),
    );
  }
}

export const polyline = (points) => `M${points.map((point) => point.join(" ")).join("L")}`;
