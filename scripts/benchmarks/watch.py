"""Holds a process and its workers to a time and a size. Sizes need Linux's /proc."""

import os
import re
import resource
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

_EVERY_SECONDS = 0.1


class Watch(threading.Thread):
    def __init__(self, pid: int, seconds: float, most_megabytes: float) -> None:
        super().__init__(daemon=True)
        self._pid, self._deadline, self._most = pid, time.monotonic() + seconds, most_megabytes
        self._ended, self._seen = threading.Event(), 0.0
        self.out_of_memory = False

    def run(self) -> None:
        while not self._ended.wait(min(_EVERY_SECONDS, self._deadline - time.monotonic())):
            family = _family(self._pid)
            self._seen = max(self._seen, sum(map(_peak_megabytes, family)))
            self.out_of_memory = self._seen > self._most
            if self.out_of_memory or time.monotonic() >= self._deadline:
                for pid in family:
                    with suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGKILL)
                return

    def stop(self) -> None:
        self._ended.set()

    def peak(self, usage: resource.struct_rusage) -> float:
        """In MB. Linux starts a child's `usage` at its parent's peak, and leaves workers out."""
        reported = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        inherited = usage.ru_maxrss <= resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return self._seen if self._seen and inherited else max(self._seen, reported)


def _family(pid: int) -> list[int]:
    children: list[str] = []
    with suppress(OSError):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            children += listing.read_text().split()
    return [pid, *(member for child in children for member in _family(int(child)))]


def _peak_megabytes(pid: int) -> float:
    with suppress(OSError):
        if found := re.search(r"Vm(?:HWM|RSS):\s*(\d+)", Path(f"/proc/{pid}/status").read_text()):
            return int(found[1]) / 1e3
    return 0.0
