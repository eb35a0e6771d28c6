import threading
import time

import pytest

from fairsched_registry._overtime import Overtime, stopped_at


def spin(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass


def test_a_block_that_overruns_is_broken_off_and_what_follows_is_not():
    with pytest.raises(Overtime), stopped_at(time.monotonic()):
        spin(30)
    spin(0.25)


def test_an_exception_that_is_swallowed_comes_again():
    with pytest.raises(Overtime), stopped_at(time.monotonic()):
        with pytest.raises(Overtime):
            spin(30)
        spin(30)


def test_only_the_thread_that_overruns_is_stopped():
    ended = []

    def overrun():
        try:
            with stopped_at(time.monotonic()):
                spin(30)
        except Overtime:
            ended.append("broken off")

    with stopped_at(time.monotonic() + 60):
        (thread := threading.Thread(target=overrun)).start()
        thread.join()
    assert ended == ["broken off"]
