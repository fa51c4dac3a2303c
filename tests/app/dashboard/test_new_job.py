"""The form: choosing a graph, and errors beside their cause."""

from subcensus.classes.catalog import number_of_classes
from subcensus.classes.codes import MIN_K, max_k
from tests.app.dashboard.visit import expect

KITE = b"a b\nb c\nc a\nc d\nd b\nd e\n"
MARKUP = "<img src=x onerror=alert(1)>"


def test_a_dropped_file_shows_how_it_was_read_and_its_direction_can_be_corrected(visit):
    visit.open()
    make = (
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'k.txt')); return d }"
    )
    dragged = visit.page.evaluate_handle(make, (KITE + b"b a\ne e\n").decode())
    visit["#drop"].dispatch_event("drop", {"dataTransfer": dragged})
    expect(visit["#graph-size"]).to_have_text("5 vertices, 6 edges")
    expect(visit["#graph-notes"]).to_contain_text("Dropped 1 self-loop and 1 repeated edge")
    visit.page.get_by_role("radio", name="10").check()
    expect(visit["#k-hint"]).to_contain_text("11,716,571")

    visit.page.get_by_role("radio", name="Directed", exact=True).check()
    expect(visit["#graph-size"]).to_have_text("5 vertices, 7 edges")
    expect(visit.page.get_by_role("radio", name="8")).to_be_checked()
    expect(visit.page.get_by_role("radio", name="9")).to_be_disabled()
    visit.start(3)
    job = visit.await_status("done")
    assert (job["directed"], job["graph"]["edges"], job["filename"]) == (True, 7, "k.txt")


def test_the_form_starts_at_the_defaults_and_knows_how_many_classes_each_k_has(visit):
    visit.open()
    for field, value in {"#k :checked": "5", "#deadline": "10s", "#method": "auto"}.items():
        expect(visit[field]).to_have_value(value)
    expect(visit["#precision"]).to_have_attribute("placeholder", "such as 1%")
    visit.choose(KITE)
    for directed, name in ((False, "Undirected"), (True, "Directed")):
        visit.page.get_by_role("radio", name=name, exact=True).check()
        sizes = range(MIN_K, max_k(directed) + 1)
        expect(visit["#k input:enabled"]).to_have_count(len(sizes))
        for k in sizes:
            visit.page.get_by_role("radio", name=str(k), exact=True).check()
            expect(visit["#k-hint"]).to_contain_text(f" {number_of_classes(k, directed):,} such")


def test_other_columns_can_be_chosen(visit):
    visit.open()
    visit.choose(b"source,target,via\na,b,x\nb,c,x\nc,a,x\n", "trips.csv")
    expect(visit["#graph-size"]).to_have_text("3 vertices, 3 edges")
    visit["#reading summary"].click()
    visit["#columns"].fill("1,3")
    visit["#columns"].blur()
    expect(visit["#graph-size"]).to_have_text("4 vertices, 3 edges")


def test_the_first_edges_are_shown_as_text_and_follow_the_reading_options(visit):
    visit.open()
    visit.choose(f"user,item,score\n1,{MARKUP},5\n1,2,0\n2,2,4\n".encode(), "ratings.csv")
    edges = visit["#first-edges li"]
    expect(edges).to_have_text([f"1 — {MARKUP}", "1 — 2", "2 — 2"])
    expect(visit["#graph-notes .notice"]).to_have_count(2)
    visit["#reading summary"].click()
    visit["#two_mode"].select_option("yes")
    visit["#min_weight"].fill("4")
    visit["#min_weight"].blur()
    expect(edges).to_have_text([f"user 1 — item {MARKUP}", "user 2 — item 2"])
    expect(visit["#graph-notes .notice"]).to_have_count(0)
    visit.choose(KITE)
    expect(visit["#graph-size"]).to_have_text("5 vertices, 6 edges")
    expect(visit["#min_weight"]).to_have_value("")


def test_a_bad_file_is_refused_beside_the_file_and_starts_nothing(visit):
    visit.allow_failed_requests("422")
    jobs = visit.service.get("/census")["total"]
    visit.open()
    visit["#start"].click()
    expect(visit["#graph-error"]).to_contain_text("Choose a file")
    visit.choose(KITE)
    expect(visit["#graph"]).to_be_visible()

    visit.choose(b"1 2\n2 3\n3\n3 4\n")
    expect(visit["#graph-error"]).to_contain_text("line 3", ignore_case=True)
    expect(visit["#graph"]).to_be_hidden()
    visit["#start"].click()
    expect(visit["#file"]).to_be_focused()
    assert visit.service.get("/census")["total"] == jobs

    visit.choose(KITE)
    expect(visit["#graph-error"]).to_be_hidden()


def test_a_bad_option_is_refused_beside_its_field(visit):
    visit.allow_failed_requests("422")
    visit.open()
    visit.choose(KITE)
    visit.start(3, deadline="soon")
    expect(visit["#deadline"]).to_be_focused()
    expect(visit["#deadline"]).to_have_accessible_description(visit["#field-error"].inner_text())
    expect(visit["#field-error"]).to_contain_text("soon")

    visit.start(3, deadline="1m", precision="2")
    options = visit.await_status("done")["options"]
    assert (options["deadline"], options["precision"]) == (60, 0.02)
    expect(visit["#field-error"]).to_have_count(0)


def test_a_file_name_and_labels_that_hold_html_stay_text(visit):
    visit.allow_failed_requests("422")
    visit.open()
    visit.choose(b"a b\nb c\n<img/src=x>\nc d\n", f"{MARKUP}.txt")
    expect(visit["#graph-error"]).to_contain_text("<img/src=x>")

    visit.choose(b"a <img/src=x>\n<img/src=x> <b>c</b>\n", f"{MARKUP}.txt")
    visit.start(3)
    visit.await_status("done")
    for place in ("#graph-name", "#job-title", "#jobs-list [aria-current] b"):
        expect(visit[place]).to_have_text(f"{MARKUP}.txt")
    assert visit.page.title().startswith(MARKUP)
    assert sorted(visit.column("count").values()) == ["0", "1"]
    expect(visit["img[src=x]"]).to_have_count(0)


def test_starting_again_after_a_lost_answer_makes_no_second_job(visit):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    visit.allow_failed_requests("ERR_FAILED")
    jobs = visit.service.get("/census")["total"]
    visit.open()
    visit.choose(KITE)
    visit.page.route("**/census", lose_the_answer, times=1)
    visit.start(3)
    expect(visit["#start-error"]).to_contain_text("cannot be reached")
    visit["#start"].click()
    visit.await_status("done")
    assert visit.service.get("/census")["total"] == jobs + 1


def test_types_come_from_a_column_and_from_a_second_file(visit):
    visit.open()
    visit.choose(b"source,target,how\na,b,kin\nb,c,trade\n", "ties.csv")
    visit["#type-options summary"].click()
    visit["#edge_types"].fill("how")
    visit["#edge_types"].blur()
    expect(visit["#graph-notes"]).to_contain_text("'kin', 'trade'")
    table = {"name": "t.csv", "mimeType": "text/csv", "buffer": f"a,x\nb,x\nc,{MARKUP}\n".encode()}
    visit["#type-table"].set_input_files(table)
    expect(visit["#graph-notes"]).to_contain_text(f"'{MARKUP}', 'x'")
    visit.choose(KITE)
    expect(visit["#graph-size"]).to_have_text("5 vertices, 6 edges")
