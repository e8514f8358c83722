"""Markdown for the .qmd to include, with its figures and tables."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import urlencode

import polars as pl

from fcc.output.escaping import for_html, for_markdown
from fcc.report.charts.style import Chart

_MAX_UNBROKEN_LABEL = 9


class Panel(NamedTuple):
    chart: Chart
    data: pl.DataFrame


@dataclass
class Page:
    """Text given to these methods is Markdown: users' words go through `for_markdown` first."""

    panels: dict[str, Panel] = field(default_factory=dict)
    _text: io.StringIO = field(default_factory=io.StringIO)

    def write(self, *blocks: str) -> None:
        self._text.writelines(f"{block}\n\n" for block in blocks if block)

    def take_text(self) -> str:
        """What was written since the last call."""
        text, self._text = self._text.getvalue(), io.StringIO()
        return text

    def html(self, markup: str) -> None:
        self.write(f"```{{=html}}\n{markup}\n```")

    @contextmanager
    def folded(self, summary: str, is_open: bool = False) -> Iterator[None]:
        """What is written inside is one click away. It must have no headings. `summary` is text."""
        outside, self._text = self._text, io.StringIO()
        yield
        inside, self._text = self.take_text(), outside
        if inside:
            tag = "<details open>" if is_open else "<details>"
            self.html(f"{tag}<summary>{for_html(summary)}</summary>")
            self.write(inside.strip())
            self.html("</details>")

    def figure(
        self, name: str, panels: Mapping[str, Panel | None], caption: str, small: bool = False
    ) -> None:
        """Panels side by side, as far as the screen allows. With none, there is no figure."""
        named = {f"{name}-{part}": panel for part, panel in panels.items() if panel is not None}
        if named:
            self.panels |= named
            slots = "".join(
                f'<div class="fcc-chart" data-chart="{chart}"></div>' for chart in named
            )
            classes = "fcc-panels fcc-small" if small else "fcc-panels"
            grid = f'<div class="{classes}">{slots}</div>'
            self.write(f"::: {{#fig-{name}}}")
            self.html(grid)
            self.write(caption, ":::")

    def table(
        self,
        name: str,
        header: Sequence[str],
        alignment: str,
        rows: Sequence[Sequence[object]],
        caption: str,
    ) -> None:
        self.write(f"::: {{#tbl-{name}}}", pipe_table(header, alignment, rows), caption, ":::")


def pipe_table(header: Sequence[str], alignment: str, rows: Sequence[Sequence[object]]) -> str:
    """`alignment` has an l or an r for each column."""
    rule = ["---:" if side == "r" else ":---" for side in alignment]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, rule, *rows))


def aside(text: str) -> str:
    """A second, fainter line in a cell."""
    return f" [{text}]{{.fcc-aside}}" if text else ""


def bits(text: str) -> str:
    return f"[{text}]{{.fcc-bits}}"


def unbroken(text: str) -> str:
    return f"[{text}]{{.fcc-unbroken}}"


def label_of(code: Mapping[str, object]) -> str:
    """As a link that shows the code in the explorer."""
    label = for_markdown(str(code["label"]))
    link = explorer_link(label, code=code["code_id"])
    return unbroken(link) if len(label) <= _MAX_UNBROKEN_LABEL else link


def explorer_link(text: str, **state: object) -> str:
    return f"[{text}](#{urlencode(state, safe=',')})"
