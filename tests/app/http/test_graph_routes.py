from subcensus_app.http import responses
from subcensus_app.processes.reader import LARGE_FILE
from tests.app.service import exact_counts
from tests.app.workloads import ENDLESS
from tests.graphs import random_edges

TABLE = b"kind,from,to\nx,a,b\nx,b,c\nx,b,c\nx,c,c\n"


def test_a_stored_graph_comes_with_its_cleaning_report(service):
    query = {"columns": "from,to", "directed": "true", "filename": "<b>.csv"}
    response = service.http.post("/graphs", content=TABLE, params=query)
    graph = responses.Graph.model_validate(response.json(), extra="forbid")
    assert (response.status_code, response.headers["Location"]) == (201, f"/graphs/{graph.id}")
    assert (graph.vertices, graph.edges, graph.directed) == (3, 2, True)
    assert (graph.self_loops_dropped, graph.duplicates_dropped) == (1, 1)
    assert service.get(f"/graphs/{graph.id}") == response.json()
    assert graph.filename == "<b>.csv"


def test_the_id_follows_the_content_and_the_direction(service):
    text = b"1 2\n2 3\n"
    as_form = service.http.post("/graphs", files={"graph": text}).json()["id"]
    # curl --data-binary calls any body a form.
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    as_curl = service.http.post("/graphs", content=text, headers=headers).json()["id"]
    assert service.upload(text) == as_form == as_curl != service.upload(text, directed=True)


def test_a_graph_of_many_chunks_reaches_the_workers_whole(service):
    n = 150_000
    graph_id = service.upload([(v, (v + step) % n) for v in range(n) for step in (1, 2)])
    assert service.redis().llen(f"subcensus:graph:{graph_id}:chunks") > 3
    job = service.run(graph_id=graph_id, k=3, exact=True)
    assert exact_counts(job) == {"u3-238": n, "u3-78": 3 * n}


def test_a_large_file_is_read_and_refused_as_a_small_one_is(service):
    padding = b"# a comment\n" * (lines := LARGE_FILE // 12 + 1)
    small, large = (service.upload(text + b"a b\nb c\n", directed=True) for text in (b"", padding))
    assert small == large
    refusal = service.http.post("/graphs", files={"graph": padding + b"a b\nb c\nd\n"})
    assert (refusal.status_code, refusal.json()["line"]) == (422, lines + 3)


def test_a_graph_cannot_be_deleted_from_under_a_job(service):
    path = f"/graphs/{(graph_id := service.upload(random_edges(200, 3000, seed=9)))}"
    job = service.start(graph_id=graph_id, **ENDLESS)
    refusal = service.http.delete(path)
    service.http.post(f"{job['url']}/cancel")
    assert refusal.status_code == 409
    assert job["id"] in refusal.json()["detail"]
    assert service.http.delete(path).status_code == 204
    assert service.http.get(path).status_code == service.http.delete(path).status_code == 404
    assert service.get(job["url"])["status"] == "cancelled"


def test_the_reading_options_reach_an_upload_by_query_and_by_form(service):
    text = b"user,item,score\n1,2,5\n1,x,0\n2,X,1\n2,2,4\n"
    options = {"two_mode": "true", "ignore_case": "true", "weight": "3", "min_weight": "1"}
    by_query = service.http.post("/graphs", content=text, params=options).json()
    assert by_query["first_edges"][:2] == [["user 1", "item 2"], ["user 2", "item x"]]
    assert (by_query["edges"], by_query["warnings"]) == (3, [])
    job = service.http.post("/census", files={"graph": text}, data=options | {"k": 3}).json()
    assert job["graph_id"] == by_query["id"]
    refusal = service.http.post("/graphs", content=text, params={"min_weight": "much"})
    assert (refusal.status_code, refusal.json()["field"]) == (422, "min_weight")


def test_inline_edges_take_the_options_that_their_warnings_name(service):
    graph = {"edges": [["a", "b"], ["B", "c"]]}
    assert "ignore_case" in service.run(graph=graph, k=3)["warnings"][0]
    assert exact_counts(service.run(graph=graph | {"ignore_case": True}, k=3)) == {"u3-78": 1}
    refusal = service.http.post("/census", json={"graph": graph, "k": 3, "ignore_case": True})
    assert "beside `edges`" in refusal.json()["detail"]


def test_a_table_of_types_is_a_second_file_however_large_the_files_are(service):
    edges, table = b"from,to,s\na,b,1\nb,c,-2\n", b"id,x,y\na,p,1\nb,q,1\nc,p,1\n"
    options = {"signs": "s", "type_column": "x"}
    files = {"graph": edges, "vertex_types": table}
    graph = service.http.post("/graphs", files=files, data=options).json()
    assert (graph["vertex_types"], graph["edge_types"]) == (["p", "q"], ["+", "-"])
    files["vertex_types"] += b"# a comment\n" * (LARGE_FILE // 12)
    job = service.http.post("/census", files=files, data=options | {"k": 3}).json()
    assert job["graph_id"] == graph["id"]
    refusal = service.http.post("/graphs", files=files | {"vertex_types": b"a,p\nb,q\n"})
    assert (refusal.status_code, refusal.json()["field"]) == (422, "vertex_types")


def test_a_clients_text_names_an_attribute_and_never_a_file(service, tmp_path):
    (table := tmp_path / "types.csv").write_text("a,p\nb,q\n")
    named = {"vertex_types": str(table)}
    for text in (b"a b\n", b"# a comment\n" * (LARGE_FILE // 12 + 1) + b"a b\n"):
        for how in ({"content": text, "params": named}, {"files": {"graph": text}, "data": named}):
            assert "no attributes" in service.http.post("/graphs", **how).json()["detail"]
    inline = {"graph": {"edges": [["a", "b"]]} | named, "k": 3}
    assert service.http.post("/census", json=inline).status_code == 422
    dot = b"graph { a [t=p]; b [t=q]; a -- b }"
    graph = service.http.post("/graphs", content=dot, params={"vertex_types": "t"}).json()
    assert graph["vertex_types"] == ["p", "q"]


def test_inline_edges_take_their_types_beside_them(service):
    graph = {"edges": [[1, 2], [2, 3]], "vertex_types": {"1": "p", "2": 7, "3": "p"}}
    for types in ({"edge_types": ["+", "-"]}, {"signs": [3, -0.5]}):
        (row,) = service.run(graph=graph | types, k=3)["classes"]
        assert sorted(row["vertex_types"] + row["edge_types"]) == ["+", "-", "7", "p", "p"]
