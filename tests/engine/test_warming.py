import os
import subprocess
import sys
from pathlib import Path

# Two routines of one small kernel each.
ROUTINE = """
import os
from subcensus.jit.compile import kernel

@kernel
def add(x):
    return x + 1

def warm(k, directed):
    assert add(1) == 2
    if add.stats.cache_misses:
        with open("compiled.txt", "a") as log:
            print(__name__, os.getpid(), file=log)
"""
WARM = "from subcensus.engine.warming import *; warm_together(['one', 'two'], 3, False, 2)"


def test_cold_routines_are_compiled_once_each_and_in_different_processes(tmp_path):
    # The folder's name makes the text new, so the usual cache cannot hold these kernels.
    for name in ("one", "two"):
        (tmp_path / f"{name}.py").write_text(f"{ROUTINE}# {tmp_path} {os.getpid()}\n")
    paths = os.pathsep.join(map(str, [tmp_path, Path(__file__).parents[2]]))
    environment = os.environ | {"PYTHONPATH": paths}
    for _ in range(2):
        subprocess.run([sys.executable, "-c", WARM], cwd=tmp_path, env=environment, check=True)
    compiled = [line.split() for line in (tmp_path / "compiled.txt").read_text().splitlines()]
    assert sorted(name for name, _ in compiled) == ["one", "two"]
    assert len({process for _, process in compiled}) == 2
