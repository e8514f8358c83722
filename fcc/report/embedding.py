"""The scripts that draw the charts in the page, with no network."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import altair as alt
import vl_convert

from fcc.output.escaping import for_script
from fcc.report.page import Panel

VEGA_LITE_VERSION = ".".join(alt.SCHEMA_VERSION.lstrip("v").split(".")[:2])


def specification(panel: Panel) -> dict[str, Any]:
    return panel.chart.to_dict(validate=False)


@cache
def _vega() -> str:
    return vl_convert.javascript_bundle(vl_version=VEGA_LITE_VERSION)  # type: ignore[call-arg]


def write_scripts(panels: Mapping[str, Panel], folder: Path) -> None:
    (folder / "vega.js").write_text(_vega() if panels else "", "utf-8")
    charts = {name: _compact(specification(panel)) for name, panel in panels.items()}
    (folder / "specs.js").write_text(f"window.fccCharts = {for_script(charts)};\n", "utf-8")


def _compact(spec: dict[str, Any]) -> dict[str, Any]:
    """Keep the data by column and to five digits. reports/charts.js turns it back into rows."""
    [(name, rows)] = spec.pop("datasets").items()
    columns = {field: [_rounded(row[field]) for row in rows] for field in rows[0]}
    return {"spec": spec, "dataset": name, "columns": columns}


def _rounded(value: object) -> object:
    return float(f"{value:.5g}") if isinstance(value, float) else value
