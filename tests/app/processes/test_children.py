import os
import subprocess
import sys
import termios

from tests.app.service import environment

PARENT = """
import os, sys
from subcensus_app.processes.children import Child
from tests.app.service import until

os.login_tty(os.open(sys.argv[1], os.O_RDWR))
with Child("a writer", [sys.executable, "-c", "print('a line of log')"]) as child:
    until(lambda: child.deaths)
"""


def test_a_child_can_write_to_a_terminal_that_stops_background_output():
    screen, terminal = os.openpty()
    try:
        modes = termios.tcgetattr(terminal)
        modes[3] |= termios.TOSTOP
        termios.tcsetattr(terminal, termios.TCSANOW, modes)
        command = [sys.executable, "-c", PARENT, os.ttyname(terminal)]
        assert subprocess.run(command, env=environment(), check=False).returncode == 0
        assert b"a line of log" in os.read(screen, 1024)
    finally:
        os.close(screen)
        os.close(terminal)
