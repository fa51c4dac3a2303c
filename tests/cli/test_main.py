import io
import json
import signal

from subcensus import __version__
from subcensus.cli.main import main
from tests.cli.processes import Terminal, finished, started


def test_version_and_a_missing_command(subcensus):
    assert subcensus("--version")[:2] == (0, f"subcensus {__version__}\n")
    bare = subcensus()
    assert bare.status == 2
    assert "subcensus count" in bare.err


def test_help_imports_nothing_heavy():
    status, _, imports = finished("count", "--help", environment={"PYTHONPROFILEIMPORTTIME": "1"})
    packages = {line.split("|")[-1].strip().split(".")[0] for line in imports.splitlines()}
    assert status == 0
    assert "argparse" in packages
    assert not packages & {"numpy", "numba", "fastapi", "pydantic", "redis", "rq", "uvicorn"}


def test_a_dash_reads_standard_input():
    status, out, _ = finished("count", "-", "-k", 3, "--json", text="a b\nb c\nc a\n")
    assert status == 0
    assert json.loads(out)["classes"][0]["name"] == "triangle"


def test_the_first_run_says_once_that_it_compiles(paw, tmp_path):
    cache = {"SUBCENSUS_CACHE_DIR": str(tmp_path / "cache")}
    notices = [finished("info", paw, environment=cache)[2].count("Compiling") for _ in range(2)]
    assert notices == [1, 0]


def test_a_terminal_shows_progress_and_ctrl_c_gives_the_answer_so_far(large, tmp_path):

    count = ["count", large, "-k", 8, "--deadline", "1h", "-o", tmp_path / "r.json"]
    with Terminal() as terminal, started(*count, stderr=terminal.device) as process:
        terminal.wait_for(r"\[[#-]{20}\] +\d+%  .* left  total \d")
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate()
    assert process.returncode == 130
    assert "interrupted after" in out
    assert "u8-" in out
    result = json.loads((tmp_path / "r.json").read_text())
    assert result["status"] == "cancelled"
    assert result["total"]["estimate"] > 0


def test_ctrl_c_while_the_graph_is_awaited_exits_without_a_traceback():
    with (
        Terminal() as terminal,
        started("info", "-", stdin=terminal.device, stderr=terminal.device) as process,
    ):
        terminal.wait_for("Ctrl-D")
        process.send_signal(signal.SIGINT)
        terminal.wait_for("Interrupted")
        assert process.wait() == 130
    assert "Traceback" not in terminal.shown


def test_a_reader_that_leaves_early_is_no_failure_and_the_file_is_whole(small, tmp_path):
    with started("count", small, "-k", 6, "--exact", "--json", "-o", tmp_path / "r.csv") as process:
        process.stdout.close()
        err = process.stderr.read()
        assert process.wait() == 0
    assert "pipe" not in err.lower()
    assert len((tmp_path / "r.csv").read_text().splitlines()) == 1 + 112


def test_an_ascii_terminal_and_a_closed_output_cost_nothing(small, tmp_path, monkeypatch):
    sampled = ["count", small, "-k", 5, "--method", "trees", "--max-tasks", 5]
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(screen := io.BytesIO(), "ascii"))
    assert main([*map(str, sampled)]) == 0
    assert b"+/-" in screen.getvalue()
    monkeypatch.setattr("sys.stdout", None)
    assert main([*map(str, sampled), "-o", str(tmp_path / "r.json")]) == 0
    assert json.loads((tmp_path / "r.json").read_text())["class_count"] == 21
