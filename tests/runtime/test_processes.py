"""A child leaves Ctrl-C and SIGTERM to its parent, from its very start."""

import select
import signal
import time

import pytest

from cpmpsat.runtime.processes import Child


def report_held_signals(task, channel):
    channel.send({"held": list(signal.pthread_sigmask(signal.SIG_BLOCK, ()))})


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("threads", [1, 2], ids=["forked", "spawned"])
def test_signals_while_a_child_starts_neither_end_it_nor_print(threads, number, monkeypatch, capfd):
    monkeypatch.setattr("threading.active_count", lambda: threads)
    child = Child(f"{__name__}:report_held_signals", {})
    try:
        while not select.select([child], [], [], 0)[0]:
            child.signal(number)
            time.sleep(0.002)
        assert child.receive() == [{"held": []}]
    finally:
        child.end()
    assert capfd.readouterr().err == ""
    assert not signal.pthread_sigmask(signal.SIG_BLOCK, ())
