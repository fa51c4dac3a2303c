import pytest

from tests.app.service import COMMAND, Process, RedisServer, serving

TOKEN = "t0ken-of-the-test"
FRIEND = "https://lab.example"
BODY = {"graph": {"edges": [[1, 2], [2, 3]]}, "k": 3}


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    """It has a token, a friendly origin, a limit on uploads, and a Redis with a password."""
    folder = tmp_path_factory.mktemp("guarded")
    settings = {"api_token": TOKEN, "cors_origins": FRIEND, "max_upload_bytes": 1000}
    with (
        RedisServer(folder, password="hunter2") as redis,
        serving(folder, redis=redis.url, workers=1, log_level="debug", **settings) as service,
    ):
        yield service


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:1", 200), ("[::1]:1", 200), ("other.example", 403), ("127.0.0.1.example", 403)],
)
def test_without_a_token_only_loopback_names_are_served(service, host, status):
    assert service.http.get("/census", headers={"Host": host}).status_code == status


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_pages_of_other_sites_can_change_nothing(service, headers):
    assert service.http.post("/graphs", content=b"1 2", headers=headers).status_code == 403
    assert service.http.delete("/graphs/0", headers=headers).status_code == 403
    assert "Access-Control-Allow-Origin" not in service.http.get("/census", headers=headers).headers


def test_the_service_s_own_page_may_post(service):
    for headers in ({"Origin": service.url}, {"Sec-Fetch-Site": "same-origin"}):
        assert service.http.post("/graphs", content=b"1 2", headers=headers).status_code == 201


@pytest.mark.parametrize("given", ["", "Bearer wrong", f"Basic {TOKEN}", f"Bearer {TOKEN}x"])
def test_every_route_but_the_health_checks_needs_the_token(guarded, given):
    for path, operations in guarded.get("/openapi.json")["paths"].items():
        for method in operations:
            response = guarded.http.request(method, path, headers={"Authorization": given})
            is_open = path in ("/healthz", "/readyz") or path.startswith(("/classes/", "/example"))
            assert (response.status_code == 401) != is_open, path
            assert is_open or response.headers["WWW-Authenticate"] == "Bearer"
    for path in ("/docs", "/openapi.json", "/docs/assets/swagger-ui.css"):
        assert guarded.http.get(path, headers={"Authorization": given}).status_code == 200


def test_only_the_configured_origins_pass_cors(guarded):
    def allowed(origin):
        asking = {"Access-Control-Request-Method": "POST", "Authorization": "", "Origin": origin}
        asking["Access-Control-Request-Headers"] = "authorization,idempotency-key"
        return guarded.http.options("/census", headers=asking).is_success

    assert allowed(FRIEND)
    assert not allowed("https://other.example")
    response = guarded.http.post("/census", json=BODY, headers={"Origin": FRIEND})
    assert response.headers["Access-Control-Allow-Origin"] == FRIEND
    assert "Location" in response.headers["Access-Control-Expose-Headers"]


def test_an_upload_past_the_limit_is_refused_even_without_a_length(guarded):
    text = b"1 2\n" * 300
    for body in ({"content": text}, {"content": iter([text])}, {"files": {"graph": text}}):
        response = guarded.http.post("/graphs", **body)
        assert response.status_code == 413
        assert "SUBCENSUS_MAX_UPLOAD_BYTES" in response.json()["detail"]


def test_logs_carry_the_job_id_and_no_secret(guarded):
    job = guarded.run(**BODY)
    guarded.await_log(f"job {job['id']}: done")
    assert TOKEN not in guarded.log()
    assert "hunter2" not in guarded.log()


def test_another_address_is_refused_without_a_token(tmp_path):
    with Process(tmp_path, [*COMMAND, "serve", "--host", "0.0.0.0"], data_dir=tmp_path) as serve:
        assert serve.process.wait(60) == 2
        assert "SUBCENSUS_API_TOKEN" in serve.log()
