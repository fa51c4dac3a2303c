"""Installing subcensus takes no name that a user's own package might have."""

import json
import os
import subprocess
import tomllib
import zipfile
from importlib.util import find_spec
from pathlib import Path

from subcensus_app.processes.reader import LARGE_FILE
from tests.app import service as services
from tests.app.service import COMMAND, ROOT, environment, exact_counts, serving

NAMES = {"subcensus", "subcensus_app", "subcensus_workers"}
PAW = b"a b\nb c\nc a\nc d\n"


def top_level_names(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name.partition("/")[0] for name in archive.namelist()}
    return {name for name in names if not name.endswith(".dist-info")}


def test_the_wheel_holds_only_our_own_names(tmp_path):
    build = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    # Any other setting could add files. A package is installed under its folder's last name.
    assert [*build, *build["targets"]["wheel"]] == ["targets", "packages"]
    assert {Path(folder).name for folder in build["targets"]["wheel"]["packages"]} == NAMES
    if find_spec("hatchling"):
        from hatchling.builders.wheel import WheelBuilder

        (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
        assert top_level_names(wheel) == NAMES


def test_count_and_serve_work_beside_a_user_s_app_and_workers(tmp_path, monkeypatch):
    for name in ("app", "workers"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text(f"raise SystemExit('{name} was imported')\n")
    (tmp_path / "paw.txt").write_bytes(PAW)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(services, "SOURCE_ROOTS", f"{tmp_path}{os.pathsep}{services.SOURCE_ROOTS}")

    count = [*COMMAND, "count", "paw.txt", "-k", "3", "--exact", "--json"]
    printed = subprocess.run(count, env=environment(), check=True, stdout=subprocess.PIPE).stdout
    assert json.loads(printed)["total"]["estimate"] == 3
    with serving(tmp_path, workers=1) as service:
        # A large file is read by one more process.
        graph_id = service.upload(PAW * (LARGE_FILE // len(PAW) + 1))
        assert sum(exact_counts(service.run(graph_id=graph_id, k=3, exact=True)).values()) == 3
