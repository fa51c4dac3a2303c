// How long each task took against its fraction: probes climb until one lands in the sweet spot.

import { byId, html, svg } from "./dom.js";
import { Plot, logScale, polyline } from "./plot.js";
import * as words from "./wording.js";

const SHORTEST_SECONDS = 1e-4; // shorter tasks sit on the axis
const LARGEST_LEFT_END = 0.1; // so that the axis of fractions never passes 1
const CROSS = "m-3.5 -3.5l7 7m0 -7l-7 7";

const timeLabel = (exponent) =>
  exponent < 0 ? `${10 ** (exponent + 4) / 10} ms` : `${words.whole(10 ** exponent)} s`;

const isProbe = (task) => task.role === "probe";

export class SearchChart extends Plot {
  constructor() {
    super(byId("search-chart"), 210, 38);
  }

  show(job, history) {
    const tasks = history.tasks.filter((task) => task.fraction > 0);
    const methods = [...new Set(tasks.map((task) => task.method))].sort();
    const keys = methods.map((method) => html("span", { "data-method": method }, method));
    byId("search-methods").replaceChildren(...keys);
    if (!tasks.length) {
      return this.explain(
        job.finished_at ? "This job had no search." : "Waiting for the first task…",
      );
    }
    const band = job.search?.sweet_spot ?? [];
    const seconds = tasks.map((task) => Math.max(task.seconds, SHORTEST_SECONDS));
    const fractions = tasks.map((task) => task.fraction);
    const x = logScale(
      [...fractions, Math.min(fractions[0], LARGEST_LEFT_END)],
      this.x,
      this.xTicks,
    );
    const y = logScale([...seconds, ...band], this.y, this.yTicks + 1, timeLabel);
    const at = (task) => [x.at(task.fraction), y.at(task.seconds)];
    const groups = methods.map((method) => {
      const own = tasks.filter((task) => task.method === method);
      const probes = own.filter(isProbe).map(at);
      const climb = probes.length ? [svg("path", { class: "climb", d: polyline(probes) })] : [];
      const marks = own.map((task) => taskMark(task, ...at(task)));
      return svg("g", { "data-method": method }, ...climb, ...marks);
    });
    this.draw(
      `Task time against fraction, for ${words.counted(tasks.length, "task")}`,
      this.yAxis(y, ""),
      this.xAxis(x, "fraction of the work in one task"),
      ...(band.length ? [this.band(y.at(band[1]), y.at(band[0]))] : []),
      ...groups,
    );
  }

  band(top, bottom) {
    const [left, right] = this.x;
    return svg("rect", {
      class: "band",
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
    });
  }
}

function taskMark(task, cx, cy) {
  const title = svg("title", {}, `${task.method} ${task.role}: ${words.duration(task.seconds)}`);
  if (task.stopped) return svg("path", { class: "stopped", d: `M${cx} ${cy}${CROSS}` }, title);
  return svg("circle", { class: isProbe(task) ? "probe" : "task", cx, cy, r: 3.5 }, title);
}
