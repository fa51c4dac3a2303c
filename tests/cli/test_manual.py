import gzip
import re
import shlex
import subprocess

from tests.cli.processes import ROOT
from tests.shared_data import SHARED, needs_shared

MANUAL = (ROOT / "docs" / "command.md").read_text()


def without_times(text):
    return re.sub(r"(after|in) [\d.]+ m?s", "", text)


def test_the_examples_print_what_the_manual_shows(subcensus, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check_examples(subcensus, MANUAL, 5)


@needs_shared
def test_the_page_on_types_shows_real_output(subcensus, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    packed = (SHARED / "typed" / "bitcoin-alpha.csv.gz").read_bytes()
    (tmp_path / "trust.csv").write_bytes(gzip.decompress(packed))
    check_examples(subcensus, (ROOT / "docs" / "types.md").read_text(), 4)


def check_examples(subcensus, page, fewest):
    examples = re.findall(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", page, re.MULTILINE)
    assert len(examples) >= fewest
    for command, shown in examples:
        if command.startswith("subcensus "):
            run = subcensus(*shlex.split(command)[1:])
            messages = re.sub(r"Compiling .*\n", "", run.err)
            assert without_times(run.out + messages) == without_times(shown)
        else:
            subprocess.run(command, shell=True, check=True)


def test_the_manual_has_every_option(subcensus):
    for command in ("count", "motifs", "orbits", "find", "features", "compare", "info"):
        for option in re.findall(r"--[a-z-]+[a-z]", subcensus(command, "--help").out):
            assert option in MANUAL or option == "--output"
