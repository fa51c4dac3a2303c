"""What can be checked of the image and the compose file without a container engine."""

import json
import re
import subprocess
import sys
import tomllib
from urllib.parse import urlsplit

import yaml

from subcensus.cli.main import build_parser
from subcensus_app.settings import Settings
from tests.app.service import ROOT, environment, free_port

DOCKERFILE = (ROOT / "Dockerfile").read_text()
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())


def test_the_image_is_built_from_all_that_the_wheel_needs_and_does_not_run_as_root():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {*project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]}
    needed |= {"pyproject.toml", "LICENSE", project["project"]["readme"]}
    assert set(re.findall(r"^!(\S+)", (ROOT / ".dockerignore").read_text(), re.M)) == needed
    assert int(re.findall(r"^USER (\d+)", DOCKERFILE, re.M)[-1]) > 0


def test_the_health_check_tells_a_service_from_none(service):
    _, *arguments = json.loads(re.search(r"HEALTHCHECK.*\n\s*CMD (.*)", DOCKERFILE)[1])

    def status(port):
        command = [sys.executable, *arguments]
        return subprocess.run(command, env=environment(port=port), capture_output=True).returncode

    assert (status(urlsplit(service.url).port), status(free_port())) == (0, 1)


def test_each_container_s_command_and_variables_are_accepted(monkeypatch):
    for name in ("worker", "api"):
        container = COMPOSE["services"][name]
        variables = (
            dict(re.findall(r"(SUBCENSUS_\w+)=(\S+)", DOCKERFILE)) | container["environment"]
        )
        for variable, value in variables.items():
            monkeypatch.setenv(variable, re.sub(r"\$\{.*?\}", "secret", value))
        settings = Settings.read(vars(build_parser().parse_args(container["command"])))
        assert urlsplit(settings.redis).hostname == "redis"
    settings.require_protection()
    assert container["ports"] == [f"127.0.0.1:8000:{settings.port}"]


def test_redis_keeps_its_data_in_a_volume_and_is_not_published():
    redis = COMPOSE["services"]["redis"]
    assert "ports" not in redis
    assert all(COMPOSE["networks"][name]["internal"] for name in redis["networks"])
    assert redis["volumes"] == ["redis:/data"]
    assert {"--requirepass", "--appendonly"} <= {*redis["command"]}
