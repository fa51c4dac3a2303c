"""Non-induced counts and all triads, from the form to the table."""

from tests.app.dashboard.visit import expect

KITE = b"a b\nb c\nc a\nc d\nd b\nd e\n"


def test_non_induced_counts_are_asked_for_and_said_to_be_so(visit):
    visit.open()
    visit.choose(KITE)
    visit["#significance"].check()
    expect(visit["#induced"]).to_be_hidden()
    visit["#significance"].uncheck()
    visit["#induced"].check()
    visit.start(4)
    job = visit.await_status("done")
    (cycle,) = (row["id"] for row in job["classes"] if row["name"] == "4-cycle")
    expect(visit[f"#table-body [data-id={cycle}] [data-id=count]"]).to_have_text("1")
    expect(visit["#job-subject"]).to_contain_text("non-induced census")
    expect(visit.figure("Non-induced occurrences")).to_be_visible()
    expect(visit["#curl"]).to_contain_text("-F induced=false")
    expect(visit["#find"]).to_be_hidden()  # it would list only the induced ones


def test_all_triads_are_drawn_in_their_standard_order(visit):
    visit.open()
    visit.choose(KITE)
    visit.page.get_by_role("radio", name="Directed", exact=True).check()
    expect(visit["#graph-size"]).to_have_text("5 vertices, 6 edges")
    expect(visit["#connected"]).to_be_hidden()
    visit.page.get_by_role("radio", name="3", exact=True).check()
    visit["#connected"].check()
    visit.start(3)
    job = visit.await_status("done")
    expect(visit["#table-body tr"]).to_have_count(16)
    assert [*visit.column("count").items()] == [(r["id"], r["exact_count"]) for r in job["classes"]]
    expect(visit["#table-body tr"].first).to_contain_text("003")
    visit.await_drawings()
    expect(visit["#find"]).to_be_hidden()
    visit["#table-body tr"].last.click()
    expect(visit["#find"]).to_be_visible()
    visit.page.screenshot(path="/tmp/census-shot.png", full_page=True)
