"""Charts as files that open without a network."""

import gzip
import html
import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import altair as alt

from pareto.files.disk import replacing
from pareto.presentation.charts.image import draw_image

SUFFIXES = (".html", ".svg", ".png", ".pdf")

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<script>{library}</script>
</head>
<body>
<div id="chart"></div>
<script>
const actions = {{source: false, compiled: false, editor: false}};
vegaEmbed("#chart", {spec}, {{renderer: "svg", actions}});
</script>
</body>
</html>
"""


def save_chart(chart: alt.LayerChart | alt.VConcatChart, path: Path) -> None:
    if path.suffix.lower() == ".html":
        content = _page(chart.to_dict()).encode()
    else:
        content = image_of(chart, path)
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def image_of(chart: alt.LayerChart | alt.VConcatChart, path: Path) -> bytes:
    release = ".".join(alt.VEGALITE_VERSION.split(".")[:2])
    return draw_image(chart.to_dict(), release, path)


def vega_library() -> str:
    """The script that draws charts in a page, as `vegaEmbed`, under its licences.

    It ships with pareto, because vl-convert hands its copy over only by starting V8.
    """
    folder = files("pareto.presentation.charts") / "vega"
    licences = (folder / "LICENSES.txt").read_text(encoding="utf-8").replace("*/", "* /")
    return f"/*\n{licences}*/\n{gzip.decompress((folder / 'vega.js.gz').read_bytes()).decode()}"


def script_json(data: Any) -> str:
    """JSON in which no name can end the script that it stands in."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _page(spec: dict[str, Any]) -> str:
    """Our own page, because Altair's lets a name that contains </script> end the script."""
    title = html.escape(spec["title"]["text"])
    return _PAGE.format(title=title, library=vega_library(), spec=script_json(spec))
