"""By keyboard, at phone width, light and dark; and the report in a browser."""

import re

import pytest

from subcensus import compare
from subcensus.output.page import html_report
from tests.app.dashboard.visit import expect
from tests.app.service import edge_text
from tests.graphs import hub_edges

EDGES = hub_edges(60, 240, 1)
LEAST_CONTRAST = 4.5  # WCAG's level AA
_MOST_STOPS = 60

# The colour of each piece of text that shows, and the first opaque background behind it.
_COLOURS = """all => all
  .filter(one => one.checkVisibility() && !one.closest(':disabled, :disabled + span, title'))
  .filter(one => [...one.childNodes].some(node => node.nodeType === 3 && node.data.trim()))
  .map(one => {
    let behind = one;
    while (/^rgba/.test(getComputedStyle(behind).backgroundColor)) behind = behind.parentElement;
    const style = getComputedStyle(one);
    const ink = one instanceof SVGElement ? style.fill : style.color;
    return [one.textContent, ink, getComputedStyle(behind).backgroundColor];
  })"""


def luminance(colour):
    shares = [int(part) / 255 for part in re.findall(r"\d+", colour)]
    linear = [s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def assert_legible_on_a_phone(visit, scheme):
    assert visit.page.evaluate("document.documentElement.scrollWidth") <= 360
    texts = visit["body *"].evaluate_all(_COLOURS)
    assert len(texts) > 50
    for text, ink, paper in texts:
        dark, light = sorted(map(luminance, (ink, paper)))
        assert (light + 0.05) / (dark + 0.05) >= LEAST_CONTRAST, text
    assert (luminance(texts[0][2]) < 0.5) == (scheme == "dark")


def tab_to(visit, selector):
    for _ in range(_MOST_STOPS):
        visit.page.keyboard.press("Tab")
        if visit.page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab does not reach {selector}")


def test_a_job_can_be_started_and_read_by_keyboard_alone(visit):
    keys = visit.page.keyboard
    visit.open()
    with visit.page.expect_file_chooser() as chooser:
        tab_to(visit, "#file")
        keys.press("Space")
    chooser.value.set_files({"name": "g.txt", "mimeType": "text/plain", "buffer": edge_text(EDGES)})
    tab_to(visit, "[name=k]")
    keys.press("ArrowLeft")
    tab_to(visit, "#deadline")
    keys.type("2m\n")
    rows = visit.await_status("done")["classes"]
    assert len(rows) == 6
    expect(visit["#job-title"]).to_be_focused()

    tab_to(visit, "#table-head [data-id=count] button")
    keys.press("Enter")
    expect(visit["#table-head [data-id=count]"]).to_have_attribute("aria-sort", "ascending")
    tab_to(visit, "#table-body button")
    keys.press("Enter")
    expect(visit["#table-body [aria-pressed=true] b"]).to_have_text(rows[-1]["name"])
    expect(visit["#table-body button"].first).to_be_focused()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_page_and_the_report_fit_a_phone_and_all_text_has_contrast(visit, scheme, tmp_path):
    visit.page.set_viewport_size({"width": 360, "height": 740})
    visit.page.emulate_media(color_scheme=scheme)
    visit.open()
    visit.choose(EDGES, "a_long_name_" * 12)
    visit.start(5, deadline="2m")
    job = visit.await_status("done")
    expect(visit["#job-title"]).to_be_in_viewport()
    assert_legible_on_a_phone(visit, scheme)

    report = tmp_path / "report.html"
    report.write_text(html_report(job, title=job["filename"]), "utf-8")
    visit.page.goto(report.as_uri())
    expect(visit["tbody svg"]).to_have_count(21)
    assert_legible_on_a_phone(visit, scheme)


def test_the_heat_map_draws_in_a_browser_and_names_stay_text(visit, tmp_path):
    names = ["<img src=x onerror=alert(1)>", "a_long_name_" * 12, "東京"]
    result = compare({name: hub_edges(30, 90, seed) for seed, name in enumerate(names)})
    (report := tmp_path / "report.html").write_text(html_report(result.to_dict()), "utf-8")
    visit.page.goto(report.as_uri())
    assert sorted(visit[".pairs td:first-child"].all_text_contents()) == sorted(names)
    expect(visit["img"]).to_have_count(0)
    decoded = """async one => {
      const image = Object.assign(new Image(), { src: one.href.baseVal });
      await image.decode();
      return [image.naturalWidth, image.naturalHeight];
    }"""
    assert visit["svg image"].first.evaluate(decoded) == [3, 3]


@pytest.mark.parametrize("kind", ["features", "compare"])
def test_a_job_on_many_graphs_has_a_page_that_offers_its_answer(visit, kind):
    options = {"k": 4, "graphs": [{"edges": EDGES}, {"edges": EDGES[:50]}]}
    visit.open(visit.service.run(kind, **options))
    visit.await_status("done")
    expect(visit["body"]).to_contain_text("This kind of answer is read as CSV or JSON.")
