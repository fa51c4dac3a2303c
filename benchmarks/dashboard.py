"""What a drawing costs, and how the dashboard's table keeps up as the classes grow.

python -m benchmarks.dashboard        (needs chromium on PATH)
"""

import random
import shutil
import statistics
import tempfile
import time
from itertools import permutations

from playwright.sync_api import Page, expect, sync_playwright

from subcensus.classes.catalog import all_classes
from subcensus.classes.drawing import class_svg
from subcensus.classes.graph_class import GraphClass
from tests.app.service import serving

_REPEATS = 9
_PATIENCE_MS = 120_000
# Each action runs its handlers at once; reading a height then forces the layout.
_TIMED = """([selector, text]) => {
    const began = performance.now(), control = document.querySelector(selector);
    if (text === null) control.click();
    else { control.value = text; control.dispatchEvent(new Event("input")); }
    document.body.offsetHeight;
    return performance.now() - began;
}"""


def drawings() -> None:
    print("| Drawings | Classes | CPU ms each |\n|---|---|---|")
    for k, directed in ((6, False), (5, True)):
        codes = all_classes(k, directed).tolist()
        began = time.process_time()
        for code in codes:
            class_svg(GraphClass(k, directed, code))
        each = 1000 * (time.process_time() - began) / len(codes)
        print(f"| {'directed' if directed else 'undirected'} k={k} | {len(codes):,} | {each:.2f} |")


def table_row(page: Page, classes: int) -> str:
    expect(page.locator("#table-caption")).to_contain_text(
        f"1 to 30 of {classes:,}.", timeout=_PATIENCE_MS
    )
    actions = [
        ("#next", None),
        ("#table-head [data-id=count] button", None),
        ("#table-head [data-id=name] button", None),
        ("#filter", "1"),
    ]
    medians = (
        statistics.median(page.evaluate(_TIMED, list(action)) for _ in range(_REPEATS))
        for action in actions
    )
    return f"| {classes:,} | {' | '.join(f'{ms:.0f}' for ms in medians)} |"


def table() -> None:
    draw = random.Random(1)
    arcs = [arc for arc in permutations(range(20), 2) if draw.random() < 0.3]
    print("\n| Classes | Next page, ms | Sort by count | Sort by name | Filter |")
    print("|---|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(folder) as service,
        sync_playwright() as driver,
        driver.chromium.launch(executable_path=shutil.which("chromium")) as browser,
    ):
        graph_id = service.upload(arcs, directed=True)
        for k in (4, 6):
            job = service.run(graph_id=graph_id, k=k, exact=True)
            with browser.new_page() as page:
                page.goto(f"{service.url}/#job={job['id']}")
                print(table_row(page, job["class_count"]))


if __name__ == "__main__":
    drawings()
    table()
