"""Tying a process's life to its parent's, `kill -9` of the parent included.

As a script, `exit_with_parent.py PARENT_PID PROGRAM ARGUMENT...` runs a program that is tied in
this way. It imports only the standard library, so it starts at once.
"""

import ctypes
import os
import signal
import subprocess
import sys
import threading
import time

_PR_SET_PDEATHSIG = 1
_LOOK_INTERVAL = 0.1


def exit_with_parent(parent: int) -> None:
    """On Linux, call it in a child of a thread that lasts as long as the parent does."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)
    else:
        threading.Thread(target=_watch, args=[parent, os.getpid()], daemon=True).start()


def _watch(parent: int, process: int) -> None:
    while os.getppid() == parent:
        time.sleep(_LOOK_INTERVAL)
    os.kill(process, signal.SIGKILL)


def _run(parent: int, command: list[str]) -> int:
    # The program has a process group of its own, so a terminal set to `tostop` would freeze it
    # at its first line of log.
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    if sys.platform == "linux":
        exit_with_parent(parent)
        os.execv(command[0], command)
    # Elsewhere the tie does not outlast `exec`, so this process stays to keep watch.
    child = subprocess.Popen(command, close_fds=False)
    signal.signal(signal.SIGTERM, lambda _number, _frame: child.terminate())
    threading.Thread(target=_watch, args=[parent, child.pid], daemon=True).start()
    return child.wait()


if __name__ == "__main__":
    sys.exit(_run(int(sys.argv[1]), sys.argv[2:]))
