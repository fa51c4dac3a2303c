"""A lost connection, a restarted service, and the token."""

import json

import httpx

from tests.app.dashboard.test_job_view import ENDLESS, HUBS
from tests.app.dashboard.visit import Visit, expect
from tests.app.service import free_port, serving

TOKEN = "a-token-for-this-test-only"


def await_more_tasks(visit):
    tasks = visit.figure("Tasks")
    expect(tasks).not_to_have_text(tasks.inner_text())


def test_a_lost_connection_is_told_and_the_job_is_picked_up_again(visit):
    visit.allow_failed_requests("ERR_INTERNET_DISCONNECTED")
    visit.open(visit.service.start(graph_id=visit.service.upload(HUBS), **ENDLESS))
    expect(visit["#table-body tr"].first).to_be_visible()

    visit.context.set_offline(True)
    expect(visit["#connection"]).to_contain_text("cannot be reached")
    expect(visit["#table-body tr"].first).to_be_visible()
    visit["#next"].click()  # its drawings cannot load now
    visit["#cancel"].click()
    expect(visit["#job-error"]).to_contain_text("cannot be reached")

    visit.context.set_offline(False)
    expect(visit["#connection"]).to_be_hidden()
    await_more_tasks(visit)
    visit["#cancel"].click()
    visit.await_status("cancelled")
    expect(visit["#job-error"]).to_be_hidden()
    visit.await_drawings()


def test_the_token_is_asked_for_once_and_serves_across_a_restart(browser, tmp_path):
    settings = {"api_token": TOKEN, "port": free_port(), "workers": 1}
    with serving(tmp_path, **settings) as first:
        for path in ("/", "/static/main.js", "/classes/u3-238.svg", "/example.txt"):
            assert httpx.get(first.url + path, trust_env=False).status_code == 200
        job = first.start(graph_id=first.upload(HUBS), **ENDLESS)
        visit = Visit(browser, first)
        visit.allow_failed_requests("401", "503", "ERR_CONNECTION", "ERR_EMPTY", "ERR_SOCKET")
        visit.page.goto(f"{first.url}/#job={job['id']}")
        expect(visit["#token"]).to_be_focused()
        visit["#token"].fill("another")
        visit["#token"].press("Enter")
        expect(visit["#token-error"]).to_contain_text("wrong")
        visit["#token"].fill(TOKEN)
        visit["#token"].press("Enter")
        expect(visit["#job"]).to_be_visible()
        visit.page.reload()
        expect(visit["#table-body tr"].first).to_be_visible()
        expect(visit["#token-form"]).to_be_hidden()
        expect(visit["#curl"]).to_contain_text("$SUBCENSUS_API_TOKEN")
        assert TOKEN not in visit.page.content() + visit.page.url

    expect(visit["#connection"]).to_be_visible()
    with serving(tmp_path, **settings) as visit.service, visit:
        expect(visit["#connection"]).to_be_hidden()
        await_more_tasks(visit)
        visit["#cancel"].click()
        job = visit.await_status("cancelled")
        assert json.loads(visit.download("#save-json")) == job
