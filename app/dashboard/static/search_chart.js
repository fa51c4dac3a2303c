// How long each task took against its fraction: probes climb until one lands in the sweet spot.

import { byId, svg } from "./dom.js";
import { Plot, logScale, polyline } from "./plot.js";
import * as words from "./wording.js";

const SHORTEST_SECONDS = 1e-4; // shorter tasks sit on the axis
const CROSS = "m-3.5 -3.5l7 7m0 -7l-7 7";

const timeLabel = (exponent) =>
  exponent < 0 ? `${10 ** (exponent + 4) / 10} ms` : `${words.whole(10 ** exponent)} s`;

export class SearchChart extends Plot {
  constructor() {
    super(byId("search-chart"), 210, 38);
  }

  show(job, history) {
    const tasks = history.tasks.filter((task) => task.fraction > 0);
    if (!tasks.length) {
      return this.explain(job.finished_at ? "This job needed no search." : "Waiting for the first task…");
    }
    const band = job.search?.sweet_spot ?? [];
    const seconds = tasks.map((task) => Math.max(task.seconds, SHORTEST_SECONDS));
    const x = logScale(tasks.map((task) => task.fraction), this.x, this.xTicks + 1);
    const y = logScale([...seconds, ...band], this.y, this.yTicks + 1, timeLabel);
    const at = (task) => [x.at(task.fraction), y.at(task.seconds)];
    const probes = tasks.filter((task) => task.role === "probe");
    const paths = [...new Set(probes.map((task) => task.method))].map((method) => {
      const own = probes.filter((task) => task.method === method);
      return svg("path", { class: "climb", d: polyline(own.map(at)) });
    });
    this.draw(
      `Task time against fraction, for ${words.counted(tasks.length, "task")}`,
      this.yAxis(y, ""),
      this.xAxis(x, "fraction of the work in one task"),
      ...(band.length ? [this.band(y.at(band[1]), y.at(band[0]))] : []),
      ...paths,
      ...tasks.map((task) => taskMark(task, ...at(task))),
    );
  }

  band(top, bottom) {
    const [left, right] = this.x;
    return svg("rect", { class: "band", x: left, y: top, width: right - left, height: bottom - top });
  }
}

function taskMark(task, cx, cy) {
  const title = svg("title", {}, `${task.method} ${task.role}: ${words.duration(task.seconds)}`);
  if (task.stopped) return svg("path", { class: "stopped", d: `M${cx} ${cy}${CROSS}` }, title);
  return svg("circle", { class: task.role === "probe" ? "probe" : "task", cx, cy, r: 3.5 }, title);
}
