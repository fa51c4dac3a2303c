import pytest

from subcensus import InputError
from subcensus_app.settings import Settings


def test_the_command_line_comes_before_variables_and_those_before_defaults(monkeypatch):
    monkeypatch.setenv("SUBCENSUS_PORT", "1")
    monkeypatch.setenv("SUBCENSUS_WORKERS", "2")
    monkeypatch.setenv("SUBCENSUS_RESULT_RETENTION", "2h")
    monkeypatch.setenv("SUBCENSUS_CORS_ORIGINS", "https://A.example/, https://b.example")
    settings = Settings.read({"port": "0", "workers": None})
    assert (settings.port, settings.workers, settings.host) == (0, 2, "127.0.0.1")
    assert settings.result_retention == 7200
    assert settings.cors_origins == ("https://a.example", "https://b.example")


@pytest.mark.parametrize(
    ("name", "value"),
    [("MAX_JOBS", "0"), ("GRAPH_RETENTION", "long"), ("API_TOKEN", "se cret"), ("LOG_LEVEL", "x")],
)
def test_a_bad_variable_is_named(monkeypatch, name, value):
    monkeypatch.setenv(f"SUBCENSUS_{name}", value)
    with pytest.raises(InputError, match=f"SUBCENSUS_{name}") as error:
        Settings.read({})
    assert "cret" not in str(error.value)


def test_only_loopback_may_go_without_a_token_unless_that_is_allowed():
    for host in ("127.0.0.1", "::1", "localhost"):
        Settings(host=host).require_protection()
    Settings(host="0.0.0.0", api_token="secret").require_protection()
    Settings(host="0.0.0.0", allow_no_token=True).require_protection()
    for host in ("0.0.0.0", "::", "", "lab.example"):
        with pytest.raises(InputError, match="SUBCENSUS_API_TOKEN"):
            Settings(host=host).require_protection()


def test_settings_do_not_show_their_secrets():
    assert "secret" not in repr(Settings(api_token="secret", redis="redis://:secret@127.0.0.1"))
