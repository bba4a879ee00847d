"""How much memory this process holds, and how much more the machine can give it."""

import math
import os
from contextlib import suppress
from pathlib import Path

from pareto.runtime.address_space import unreserved_gb


def resident_gb() -> float:
    """0 where the system does not tell."""
    with suppress(OSError):
        return (
            int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e9
        )
    return 0.0


def available_gb() -> float:
    """The least of what the machine, a container and `ulimit -v` leave."""
    room = [unreserved_gb(), math.inf]
    with suppress(OSError, IndexError):
        room.append(
            int(Path("/proc/meminfo").read_text().split("MemAvailable:")[1].split()[0]) / 1e6
        )
    with suppress(OSError, ValueError):
        room.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) / 1e9 - resident_gb())
    return min(room)
