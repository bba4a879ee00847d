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


def _page(spec: dict[str, Any]) -> str:
    """Our own page, because Altair's lets a name that contains </script> end the script."""
    release = ".".join(alt.VEGALITE_VERSION.split(".")[:2])
    return _PAGE.format(
        title=html.escape(spec["title"]["text"]),
        library=vl_convert.javascript_bundle(vl_version=release),  # type: ignore[call-arg]
        spec=json.dumps(spec).replace("<", "\\u003c"),
    )
