"""What `ulimit -v` leaves to this process. Memory counts against it once reserved, used or not."""

import math
from contextlib import suppress
from pathlib import Path


def unreserved_gb() -> float:
    with suppress(ImportError, OSError):  # only Linux enforces the limit, and has this file
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            pages = int(Path("/proc/self/statm").read_text().split()[0])
            return (limit - pages * resource.getpagesize()) / 1e9
    return math.inf
