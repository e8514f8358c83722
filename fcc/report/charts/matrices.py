"""Heat maps of distance matrices."""

import altair as alt
import polars as pl

from fcc.report.charts.style import Chart, finished

_MAX_K_WITH_NUMBERS = 4


def matrix_chart(entries: pl.DataFrame, k: int, greatest: int, title: str) -> Chart:
    """`entries` has `i`, `j` and `distance`. Charts with one `greatest` share their shades."""
    has_numbers = k <= _MAX_K_WITH_NUMBERS
    axis = alt.Axis(
        values=list(range(0, 1 << k, max(1, 1 << k >> 3))), labelAngle=0, ticks=False, domain=False
    )
    base = alt.Chart().encode(
        x=alt.X("j:O", title="Message j", axis=axis),
        y=alt.Y("i:O", title="Message i", axis=axis),
        tooltip=["i:O", "j:O", "distance:Q"],
    )
    legend = (
        None
        if has_numbers
        else alt.Legend(title="Distance", orient="bottom", gradientLength=140, format="d")
    )
    shades = alt.Scale(domain=[0, greatest], range=["#ffffff", "#08468b"], interpolate="lab")
    layers = [base.mark_rect().encode(color=alt.Color("distance:Q", scale=shades, legend=legend))]
    if has_numbers:
        ink = (
            alt.when(alt.datum.distance > 0.55 * greatest)
            .then(alt.value("white"))
            .otherwise(alt.value("black"))
        )
        layers.append(
            base.mark_text(fontSize=12 if k < 4 else 9).encode(text="distance:Q", color=ink)
        )
    return finished(layers, entries, title, height=190)
