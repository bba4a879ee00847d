"""Charts as files that open without a network."""

import html
import json
from pathlib import Path
from typing import Any

import altair as alt
import vl_convert

from pareto.files import replacing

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
    suffix = path.suffix.lower()
    with replacing(path) as scratch:
        if suffix == ".html":
            scratch.write_text(_page(chart.to_dict()), encoding="utf-8")
        else:
            chart.save(scratch, scale_factor=2 if suffix == ".png" else 1)


def vega_library() -> str:
    """The script that draws charts in a page, as `vegaEmbed`."""
    release = ".".join(alt.VEGALITE_VERSION.split(".")[:2])
    return vl_convert.javascript_bundle(vl_version=release)  # type: ignore[call-arg]


def script_json(data: Any) -> str:
    """JSON in which no name can end the script that it stands in."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _page(spec: dict[str, Any]) -> str:
    """Our own page, because Altair's lets a name that contains </script> end the script."""
    title = html.escape(spec["title"]["text"])
    return _PAGE.format(title=title, library=vega_library(), spec=script_json(spec))
