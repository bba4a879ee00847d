"""What all reports share: the templates, and charts that fit the width of the page."""

from collections.abc import Iterable
from typing import Any

import altair as alt
import jinja2
from markupsafe import Markup

from pareto.fronts.views import OBSTACLE, PLACED, Figure
from pareto.presentation.charts.front import styled
from pareto.presentation.charts.save import script_json, vega_library
from pareto.version import VERSION

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("pareto.reports"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(template: str, figures: Iterable[Figure], data: Any, **parts: Any) -> str:
    """Figures are numbered in the order given; the template places each by `number_of`."""
    figures = list(figures)
    numbers = {id(figure): number for number, figure in enumerate(figures)}
    return _TEMPLATES.get_template(template).render(
        library=Markup(vega_library()),
        specs=Markup(script_json([_spec(figure) for figure in figures])),
        data=Markup(script_json(data)),
        number_of=lambda figure: numbers[id(figure)],
        placed=PLACED,
        obstacle=OBSTACLE,
        version=VERSION,
        **parts,
    )


def _spec(figure: Figure) -> dict[str, Any]:
    fit = alt.AutoSizeParams(
        type="fit" if figure.layout == "square" else "fit-x", contains="padding"
    )
    chart = styled(figure.chart.properties(width="container", autosize=fit))
    spec: dict[str, Any] = chart.configure_view(stroke=None).to_dict(validate=False)
    return spec
