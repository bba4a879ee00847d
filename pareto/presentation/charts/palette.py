"""Colours that colour-blind readers can tell apart, and dashes for when they cannot, or in grey.

The colours are Okabe and Ito's, without the yellow, which is too pale for a line on white.
"""

import altair as alt

COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000")
BLUE, ORANGE, GREEN, PURPLE, SKY, RED, BLACK = COLOURS
DASHES = ((1, 0), (7, 3), (2, 2), (9, 3, 2, 3))


def line_styles(field: str, names: list[str]) -> dict[str, alt.Color | alt.StrokeDash]:
    """Encodings that give each named line its own colour and dash, under one legend."""
    key = alt.Legend(title=None, orient="bottom", columns=2, symbolType="stroke", symbolSize=500)
    colours, dashes = (
        alt.Scale(domain=names, range=[looks[k % len(looks)] for k in range(len(names))])
        for looks in (COLOURS, DASHES)
    )
    return {
        "color": alt.Color(f"{field}:N", scale=colours, legend=key),
        "strokeDash": alt.StrokeDash(f"{field}:N", scale=dashes, legend=key),
    }
