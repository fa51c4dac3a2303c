import threading
import time

from subcensus_app.jobs import turns
from subcensus_app.jobs.turns import in_turn, out_of_turn
from tests.app.service import PATIENCE, until


def waiting(action):
    """A thread that has joined the line to do this in its turn."""
    before = len(turns._turns._line)
    thread = threading.Thread(target=in_turn()(action))
    thread.start()
    until(lambda: len(turns._turns._line) > before)
    return thread


def test_turns_come_one_at_a_time_in_the_order_of_asking(monkeypatch):
    monkeypatch.setattr(turns, "LONGEST_TURN", PATIENCE)
    steps = []

    def work(number):
        steps.append(number)
        time.sleep(0.01)
        steps.append(number)

    with in_turn():
        threads = [waiting(lambda number=number: work(number)) for number in range(4)]
        assert steps == []
        with out_of_turn():
            pass
        assert steps == [0, 0, 1, 1, 2, 2, 3, 3]
    for thread in threads:
        thread.join()


def test_a_turn_that_never_ends_blocks_nobody():
    served = threading.Event()
    with in_turn():
        threading.Thread(target=in_turn()(served.set)).start()
        assert served.wait(PATIENCE)
