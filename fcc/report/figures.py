"""Charts as files for a paper."""

import io
import logging
import re
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import altair as alt
import vl_convert

from fcc.errors import InputError
from fcc.output.escaping import for_script
from fcc.output.files import replacing
from fcc.output.tables import write_rows
from fcc.report.embedding import VEGA_LITE_VERSION, specification, vega_script
from fcc.report.page import Panel

SUFFIXES = (".pdf", ".svg", ".png", ".html")
# A column is 252 points wide, so text of 12 units in a chart this wide comes out at 9 points.
_WIDTH, _POINTS = 330, 252
_DOTS_AN_INCH = 300


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"--output {path} has no known suffix. End it in {', '.join(SUFFIXES)}.")


def write_chart(chart: alt.TopLevelMixin, path: Path) -> None:
    spec, suffix = _for_a_column(chart), path.suffix.lower()
    content = _page(spec).encode() if suffix == ".html" else _converted(_svg(spec), suffix)
    _write(path, content)


def write_figures(panels: Mapping[str, Panel], folder: Path) -> None:
    def write(name: str, svg: str) -> None:
        table, data = io.StringIO(), panels[name].data
        write_rows(data.columns, data.iter_rows(), "csv", table)
        _write(folder / f"{name}.csv", table.getvalue().encode())
        for suffix in (".svg", ".pdf", ".png"):
            _write(folder / f"{name}{suffix}", _converted(svg, suffix))

    with ThreadPoolExecutor(2) as helpers:
        jobs = [
            helpers.submit(write, name, _svg(_for_a_column(p.chart))) for name, p in panels.items()
        ]
        for job in jobs:
            job.result()
    logging.getLogger("fcc").info("Wrote %d charts to %s.", len(panels), folder)


def _for_a_column(chart: alt.TopLevelMixin) -> dict[str, Any]:
    spec = specification(chart)
    if "vconcat" in spec:  # Vega-Lite cannot fit these, so leave room for the axes.
        return spec | {"vconcat": [part | {"width": _WIDTH - 70} for part in spec["vconcat"]]}
    return spec | {"width": _WIDTH, "autosize": {"type": "fit-x", "contains": "padding"}}


def _svg(spec: dict[str, Any]) -> str:
    return vl_convert.vegalite_to_svg(spec, vl_version=VEGA_LITE_VERSION)


def _converted(svg: str, suffix: str) -> bytes:
    if suffix == ".svg":
        return svg.encode()
    if suffix == ".pdf":
        return vl_convert.svg_to_pdf(svg.replace(*_in_points(svg), 1))
    return vl_convert.svg_to_png(svg, scale=_POINTS / _WIDTH, ppi=_DOTS_AN_INCH)


def _in_points(svg: str) -> tuple[str, str]:
    """The size that the drawing states, and the one that makes it as wide as a column."""
    size = re.search(r'width="([\d.]+)" height="([\d.]+)"', svg)
    assert size is not None
    return size[0], f'width="{_POINTS}" height="{_POINTS * float(size[2]) / float(size[1]):.2f}"'


def _page(spec: dict[str, Any]) -> str:
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>Error rates</title>'
        '<link rel="icon" href="data:,"><div id="chart"></div>'
        f"<script>{vega_script()}</script>"
        f'<script>vegaEmbed("#chart", {for_script(spec)}, {{actions: false, renderer: "svg"}})</script>'
    )


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
