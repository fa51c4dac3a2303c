"""The command as a process of its own, for what only shows there: signals, pipes, terminals."""

import contextlib
import os
import pty
import re
import select
import signal
import subprocess
import sys
from pathlib import Path

COMMAND = [sys.executable, "-m", "subcensus"]
ROOT = Path(__file__).parents[2]
_PATIENCE = 200  # seconds, enough to compile on a loaded machine


@contextlib.contextmanager
def started(*arguments, environment=None, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    variables = os.environ | {"TERM": "xterm"} | (environment or {})
    with subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        cwd=ROOT,
        env=variables,
        text=True,
        # Tests that run in a shell's background have Ctrl-C ignored, and would pass that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **streams,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def finished(*arguments, text=None, environment=None):
    with started(*arguments, environment=environment, stdin=subprocess.PIPE) as process:
        out, err = process.communicate(text, _PATIENCE)
    return process.returncode, out, err


class Terminal(contextlib.AbstractContextManager):
    def __init__(self):
        self._screen, self.device = pty.openpty()
        self.shown = ""

    def wait_for(self, pattern):
        while not re.search(pattern, self.shown):
            assert select.select([self._screen], [], [], _PATIENCE)[0], self.shown
            self.shown += os.read(self._screen, 1 << 16).decode(errors="replace")

    def __exit__(self, *_):
        os.close(self._screen)
        os.close(self.device)
