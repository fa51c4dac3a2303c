import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def short_steps(monkeypatch):
    """ESU's steps end after a fixed and tiny amount of work, so that small graphs overrun."""
    monkeypatch.setattr("subcensus.methods.esu.counter._STEP_SECONDS", 0.0)
    monkeypatch.setattr("subcensus.methods.esu.counter._FIRST_QUOTA", 3000)
    monkeypatch.setattr("subcensus.methods.esu.counter._LEAST_QUOTA", 3000)
