"""The progress bar."""

from collections.abc import Mapping
from typing import Any

from subcensus.cli.terminal import show
from subcensus.output.wording import duration, estimate, for_terminal, margin

_BAR_WIDTH = 20


def show_progress(overview: Mapping[str, Any]) -> None:
    show(progress_line(overview))


def progress_line(overview: Mapping[str, Any]) -> str:
    """What matters most comes first, since a narrow terminal cuts the end off."""
    share, time_left = overview.get("progress") or 0.0, overview.get("time_left")
    filled = int(share * _BAR_WIDTH)
    parts = [f"[{'#' * filled:-<{_BAR_WIDTH}}] {int(share * 100):3d}%"]
    if time_left is None:
        parts.append(f"{duration(overview.get('elapsed') or 0.0)} so far")
    else:
        parts.append(f"{duration(time_left)} left")
    total = overview.get("total")
    if total and total["estimate"]:
        parts.append(f"total {estimate(total)} {margin(total)}")
    return for_terminal("  ".join(parts))
