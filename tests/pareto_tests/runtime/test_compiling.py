"""Compiling is announced, and its time is not the run's."""

import time

from numba.core import event

from pareto.runtime.clock import Clock
from pareto.runtime.compiling import announcing


def test_compiling_is_announced_once_and_spares_the_time_limit(caplog):
    caplog.set_level("INFO", "pareto")
    clock = Clock(1000)
    with announcing("a kernel", clock) as has_compiled:
        assert not has_compiled()
        with event.trigger_event("numba:compile"), event.trigger_event("numba:compile"):
            time.sleep(0.05)
    assert has_compiled() and caplog.text.count("Compiling a kernel") == 1
    assert clock.limit >= 1000.05 and clock.remaining() <= 1000
