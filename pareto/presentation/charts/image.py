"""Charts as SVG, PNG or PDF.

vl-convert draws them with V8, which reserves some 64 GB of address space and aborts the process if
it may not. So it runs in a process of its own.
"""

import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from pareto.errors import ParetoError
from pareto.runtime.child import answer_stream, start_child

_ADDRESS_SPACE_GB = 70


def draw_image(spec: dict[str, Any], release: str, path: Path) -> bytes:
    """A chart in that release of Vega-Lite, in the format that the path's suffix names."""
    with start_child(__name__, path.suffix.lower(), release, keeps_errors=True) as child:
        try:
            image, errors = child.communicate(json.dumps(spec).encode())
        finally:
            child.kill()
    if child.returncode:
        raise ParetoError(
            f"{path}: cannot be drawn, because {_cause(child.returncode, errors)}. "
            f"Write {path.with_suffix('.html')} instead: its menu saves the chart as SVG or PNG."
        )
    return image


def _cause(code: int, errors: bytes) -> str:
    with suppress(ImportError):  # Windows has no such limits
        import resource

        for flag, kind in (("-v", resource.RLIMIT_AS), ("-d", resource.RLIMIT_DATA)):
            if 0 <= (limit_gb := resource.getrlimit(kind)[0] / 2**30) < _ADDRESS_SPACE_GB:
                return (
                    f"vl-convert reserves up to {_ADDRESS_SPACE_GB} GB of address space, and "
                    f"`ulimit {flag}` allows {limit_gb:.3g} GB"
                )
    if code < 0:
        return f"vl-convert was ended by signal {-code}"
    last_line = errors.decode(errors="replace").strip().rpartition("\n")[2]
    return f"vl-convert failed ({last_line})"


def serve() -> None:
    """The life of the child: a chart comes in on stdin, and its image goes out on stdout."""
    with suppress(ImportError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # an abort is to leave no core file
    suffix, release = sys.argv[1:]
    output = answer_stream()
    try:
        import vl_convert

        draw = getattr(vl_convert, f"vegalite_to_{suffix[1:]}")
        options = {"scale": 2} if suffix == ".png" else {}
        image = draw(json.load(sys.stdin.buffer), vl_version=release, **options)
    except Exception as error:
        sys.exit(" ".join(str(error).splitlines()[:2]) or type(error).__name__)
    with output:
        output.write(image.encode() if isinstance(image, str) else image)
