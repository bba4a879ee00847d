"""How much memory this process holds, and how much more the machine can give it."""

import math
import os
from contextlib import suppress
from pathlib import Path


def resident_gb() -> float:
    """0 where the system does not tell."""
    return _own_gb(1)


def available_gb() -> float:
    """The least of what the machine, a container and `ulimit -v` leave."""
    return min(unreserved_gb(), machine_gb(resident_gb()))


def machine_gb(held_gb: float = 0.0) -> float:
    """What the machine has free, or a container beyond `held_gb`. Using more gets us killed."""
    room = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        room.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9)
    with suppress(OSError, IndexError):
        kilobytes = Path("/proc/meminfo").read_text().split("MemAvailable:")[1].split()[0]
        room.append(1024 * int(kilobytes) / 1e9)
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(ValueError, OSError):
            room.append(int(Path("/sys/fs/cgroup", limit).read_text()) / 1e9 - held_gb)
    return min(room)


def unreserved_gb() -> float:
    """What `ulimit -v` leaves. Memory counts against it once it is reserved, used or not."""
    with suppress(ImportError):
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY and (reserved := _own_gb(0)):  # only Linux enforces it
            return limit / 1e9 - reserved
    return math.inf


def _own_gb(column: int) -> float:
    with suppress(OSError):
        pages = int(Path("/proc/self/statm").read_text().split()[column])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e9
    return 0.0
