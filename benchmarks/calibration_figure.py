"""Error against CPU time, as an SVG without a background, for light pages and dark ones."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from benchmarks.calibration_scores import Case, Run, mean_error

# Each has a contrast of 3:1 or more with white and with near-black.
_INK = "#7a828c"
_LINES = (("#2f81f7", "o", "-"), ("#c9731a", "s", "--"), ("#a371f7", "^", ":"))

Curve = Sequence[Sequence[Run]]  # the runs of each budget


def draw(curves: Mapping[Case, Mapping[str, Curve]], path: Path) -> None:
    from matplotlib import rc_context, ticker
    from matplotlib.figure import Figure

    inks = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    with rc_context(dict.fromkeys(inks, _INK) | {"font.size": 11, "svg.hashsalt": "subcensus"}):
        figure = Figure(figsize=(1 + 2.1 * len(curves), 3.4), layout="constrained")
        panels = figure.subplots(1, len(curves), sharex=True, sharey=True, squeeze=False)[0]
        for panel, (case, tools) in zip(panels, curves.items(), strict=True):
            for (tool, curve), (colour, marker, dashes) in zip(tools.items(), _LINES, strict=False):
                seconds = [np.mean([run.cpu for run in runs]) for runs in curve]
                errors = [mean_error(runs) for runs in curve]
                panel.loglog(seconds, errors, dashes, color=colour, marker=marker, label=tool)
            panel.set_title(f"{case.name}, k={case.k}", fontsize=11)
            panel.set_xscale("log", base=2)
            panel.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
            panel.yaxis.set_major_formatter(ticker.FuncFormatter(lambda y, _: f"{100 * y:g}%"))
            panel.minorticks_off()
            panel.grid(axis="y", color=_INK, alpha=0.25)
            panel.spines[["top", "right"]].set_visible(False)
        panels[0].set_ylabel("mean error over the classes")
        figure.supxlabel("seconds of CPU time", fontsize=11)
        lines, labels = panels[0].get_legend_handles_labels()
        figure.legend(lines, labels, loc="outside upper center", ncols=len(labels), frameon=False)
        figure.savefig(path, transparent=True, metadata={"Date": None, "Creator": None})
