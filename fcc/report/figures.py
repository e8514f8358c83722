"""Each chart as files for a paper."""

import io
import logging
from collections.abc import Mapping
from pathlib import Path

import vl_convert

from fcc.output.files import replacing
from fcc.output.tables import write_rows
from fcc.report.embedding import VEGA_LITE_VERSION, specification
from fcc.report.page import Panel

# At a column's 252 points, text of 12 units in a chart this wide comes out at 9 points.
_WIDTH = 330
_PNG_SCALE = 3.2  # 300 dots an inch at that width


def write_figures(panels: Mapping[str, Panel], folder: Path) -> None:
    for name, panel in panels.items():
        spec = specification(panel) | {
            "width": _WIDTH,
            "autosize": {"type": "fit-x", "contains": "padding"},
        }
        svg = vl_convert.vegalite_to_svg(spec, vl_version=VEGA_LITE_VERSION)
        table = io.StringIO()
        write_rows(panel.data.columns, panel.data.iter_rows(), "csv", table)
        files = {
            "svg": svg.encode(),
            "pdf": vl_convert.svg_to_pdf(svg),
            "png": vl_convert.svg_to_png(svg, scale=_PNG_SCALE),
            "csv": table.getvalue().encode(),
        }
        for suffix, content in files.items():
            with replacing(folder / f"{name}.{suffix}") as draft:
                draft.write_bytes(content)
    logging.getLogger("fcc").info("Wrote %d charts to %s.", len(panels), folder)
