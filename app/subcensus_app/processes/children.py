"""Child processes that come back when they die, and never outlive this one."""

import logging
import os
import site
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import subcensus
import subcensus_app
import subcensus_workers
from subcensus_workers import exit_with_parent

log = logging.getLogger("subcensus.serve")

_LOOK_INTERVAL = 0.05
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 10.0  # before a restart; it doubles while they keep dying
_STOP_WAIT = 5.0


def ends_with_parent(command: Sequence[str]) -> list[str]:
    """Wrap the command, so that it is killed when the thread that starts it ends."""
    return [sys.executable, "-IS", exit_with_parent.__file__, str(os.getpid()), *command]


def own_module(name: str) -> list[str]:
    """The command that runs it, and not a module of that name in the current folder."""
    return [sys.executable, "-Pm", name]


def own_package_environment() -> dict[str, str]:
    """For `own_module`. A child has no use for the token."""
    environment = {n: value for n, value in os.environ.items() if n != "SUBCENSUS_API_TOKEN"}
    packages = (subcensus, subcensus_app, subcensus_workers)
    roots = {str(Path(package.__path__[0]).parent) for package in packages}
    if elsewhere := sorted(roots - {*site.getsitepackages()}):
        paths = [*elsewhere, environment.get("PYTHONPATH")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return environment


class Child:
    def __init__(
        self,
        name: str,
        command: Sequence[str],
        environment: Mapping[str, str] | None = None,
        descriptors: Sequence[int] = (),
        niceness: int = 0,
    ) -> None:
        self.deaths = 0
        self._name = name
        self._command = ends_with_parent(command)
        self._environment = environment
        self._descriptors = descriptors
        self._niceness = niceness
        self._stopping = threading.Event()
        # The child is tied to the thread that started it, so one thread sees it through.
        self._keeper = threading.Thread(target=self._keep, name=name, daemon=True)

    def __enter__(self) -> "Child":
        self._keeper.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._stopping.set()
        self._keeper.join()

    def _keep(self) -> None:
        pause = _FIRST_PAUSE
        while not self._stopping.is_set():
            began = time.monotonic()
            process = subprocess.Popen(
                self._command,
                env=self._environment,
                pass_fds=self._descriptors,
                stdin=subprocess.DEVNULL,
                # Ctrl-C is for this process, which ends them in order. A session of its own would
                # do too, but Linux weighs niceness only within one.
                process_group=0,
            )
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + self._niceness)
            while process.poll() is None:
                if self._stopping.wait(_LOOK_INTERVAL):
                    return _end(process)
            self.deaths += 1
            log.warning(
                "%s ended with status %d; starting it again", self._name, process.returncode
            )
            if time.monotonic() - began > pause:
                pause = _FIRST_PAUSE
            self._stopping.wait(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    try:
        process.wait(_STOP_WAIT)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
