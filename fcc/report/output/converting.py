"""From a Vega-Lite specification to SVG, PDF and PNG.

The converter holds the GIL, so many figures go to helper processes, which run this module. It reads
the path of a specification from each line, and writes the three files beside it.
"""

import re
import sys
from pathlib import Path

import vl_convert

# A column is 252 points wide, so text of 12 units in a chart this wide comes out at 9 points.
WIDTH, _POINTS = 330, 252
FORMATS = (".svg", ".pdf", ".png")
_DOTS_AN_INCH = 300


def converted(svg: str, suffix: str) -> bytes:
    if suffix == ".svg":
        return svg.encode()
    # Each mark with an opacity would be drawn on a layer of its own, which is four times as slow.
    svg = re.sub(r'(<(?:path|line)\b[^>]*) opacity=("[^"]*")', _by_paint, svg)
    if suffix == ".png":
        return vl_convert.svg_to_png(svg, scale=_POINTS / WIDTH, ppi=_DOTS_AN_INCH)
    return vl_convert.svg_to_pdf(
        re.sub(r'width="([\d.]+)" height="([\d.]+)"', _in_points, svg, count=1)
    )


def _by_paint(mark: re.Match[str]) -> str:
    has_its_own = re.search(' (fill|stroke)-opacity="', mark[1])
    return mark[0] if has_its_own else f"{mark[1]} fill-opacity={mark[2]} stroke-opacity={mark[2]}"


def _in_points(size: re.Match[str]) -> str:
    return f'width="{_POINTS}" height="{_POINTS * float(size[2]) / float(size[1]):.2f}"'


if __name__ == "__main__":
    for line in sys.stdin:
        path = Path(line.rstrip("\n"))
        drawing = vl_convert.vegalite_to_svg(path.read_text("utf-8"), vl_version=sys.argv[1])
        for each in FORMATS:
            path.with_suffix(each).write_bytes(converted(drawing, each))
