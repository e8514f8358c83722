"""Charts as files for a paper."""

import io
import json
import logging
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, cast

import altair as alt
import vl_convert

from fcc.errors import FccError, InputError
from fcc.output.escaping import for_script
from fcc.output.files import replacing
from fcc.output.tables import write_rows
from fcc.report.output import converting
from fcc.report.output.converting import FORMATS, WIDTH, converted
from fcc.report.output.embedding import VEGA_LITE_VERSION, specification, vega_script
from fcc.report.output.page import Panel

SUFFIXES = (".pdf", ".svg", ".png", ".html")
_MAX_HELPERS = 4


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"--output {path} has no known suffix. End it in {', '.join(SUFFIXES)}.")


def write_chart(chart: alt.TopLevelMixin, path: Path) -> None:
    spec, suffix = _for_a_column(chart), path.suffix.lower()
    if suffix == ".html":
        _write(path, _page(spec).encode())
    else:
        _write(
            path, converted(vl_convert.vegalite_to_svg(spec, vl_version=VEGA_LITE_VERSION), suffix)
        )


@contextmanager
def writing_figures(folder: Path) -> Iterator[Callable[[str, Panel], None]]:
    """Yields a function that takes each figure. They are converted while the block goes on."""
    panels: dict[str, Panel] = {}
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        command = [sys.executable, "-P", converting.__file__, VEGA_LITE_VERSION]
        helpers = []
        for _ in range(min(os.cpu_count() or 1, _MAX_HELPERS)):
            helpers.append(
                subprocess.Popen(
                    command, 0, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=scratch
                )
            )
            stack.enter_context(helpers[-1])
            stack.callback(helpers[-1].kill)

        def add(name: str, panel: Panel) -> None:
            Path(scratch, f"{name}.json").write_text(
                json.dumps(_for_a_column(panel.chart)), "utf-8"
            )
            panels[name], pipe = panel, helpers[len(panels) % len(helpers)].stdin
            with suppress(OSError):  # Its exit code tells.
                cast(IO[bytes], pipe).write(f"{name}.json\n".encode())

        yield add
        for helper in helpers:
            helper.communicate()
            if helper.returncode:
                raise FccError(
                    "The figures could not be converted. Check for room in the temporary folder."
                )
        for name, (_, data) in panels.items():
            write_rows(data.columns, data.iter_rows(), "csv", table := io.StringIO())
            _write(folder / f"{name}.csv", table.getvalue().encode())
            for suffix in FORMATS:
                _write(folder / f"{name}{suffix}", Path(scratch, name + suffix).read_bytes())
    logging.getLogger("fcc").info("Wrote %d charts to %s.", len(panels), folder)


def _for_a_column(chart: alt.TopLevelMixin) -> dict[str, Any]:
    spec = specification(chart)
    if "vconcat" in spec:  # Vega-Lite cannot fit these, so leave room for the axes.
        return spec | {"vconcat": [part | {"width": WIDTH - 70} for part in spec["vconcat"]]}
    return spec | {"width": WIDTH, "autosize": {"type": "fit-x", "contains": "padding"}}


def _page(spec: dict[str, Any]) -> str:
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>Error rates</title>'
        '<link rel="icon" href="data:,"><div id="chart"></div>'
        f"<script>{vega_script()}</script>"
        f'<script>vegaEmbed("#chart", {for_script(spec)}, '
        f'{{actions: false, renderer: "svg"}})</script>'
    )


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
