"""The scripts that draw the charts in the page, with no network."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import altair as alt
import polars as pl
import vl_convert

from fcc.output.escaping import for_script
from fcc.report.output.page import Panel

VEGA_LITE_VERSION = ".".join(alt.SCHEMA_VERSION.lstrip("v").split(".")[:2])


def specification(chart: alt.TopLevelMixin) -> dict[str, Any]:
    return chart.to_dict(validate=False)


@cache
def vega_script() -> str:
    return vl_convert.javascript_bundle(vl_version=VEGA_LITE_VERSION)  # type: ignore[call-arg]


def write_scripts(panels: Mapping[str, Panel], explorer: object, folder: Path) -> None:
    (folder / "vega.js").write_text(vega_script() if panels or explorer else "", "utf-8")
    charts = {name: specification(panel.chart) for name, panel in panels.items()}
    (folder / "specs.js").write_text(
        f"window.fcc = {for_script({'charts': charts, 'explorer': explorer})};\n", "utf-8"
    )


def by_column(frame: pl.DataFrame) -> dict[str, list[Any]]:
    """With rates to five digits, which keeps the page small."""
    exact = ("ebn0_db", "esn0_db", "p")
    return {
        name: [
            float(f"{x:.5g}") if isinstance(x, float) and name not in exact else x for x in column
        ]
        for name, column in frame.to_dict(as_series=False).items()
    }
