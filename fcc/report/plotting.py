"""One figure from rows of `rates`."""

import logging
from pathlib import Path
from typing import NamedTuple

import polars as pl

from fcc.output.escaping import for_terminal
from fcc.output.files import check_writable
from fcc.report.charts.notebook import chart_of
from fcc.report.charts.style import SHAPES
from fcc.report.data.points import Scope, chosen_rates, load_points, nothing_matches
from fcc.report.output.figures import check_suffix, write_chart
from fcc.store.opening import reading


class Extras(NamedTuple):
    intervals: bool
    bounds: bool
    uncoded: bool


def plot(
    store: Path,
    scope: Scope,
    rates: list[str],
    snr_type: str,
    title: str,
    extras: Extras,
    output: Path,
) -> None:
    check_suffix(output)
    rows = chosen_rates(store, scope)
    with reading(store) as connection:
        if rows.is_empty():
            raise nothing_matches(connection)
        points = load_points(connection, rows)
    check_writable(output)
    if (codes := rows["code_id"].n_unique()) > len(SHAPES):
        logging.getLogger("fcc").warning(
            "%d codes are hard to tell apart. Pick some, as in --where \"name in ('a', 'b')\".",
            codes,
        )
    if extras.bounds:
        rows = pl.concat([rows, points.bounds], how="diagonal")
    if extras.uncoded:
        rows = pl.concat([rows, points.uncoded, points.guessing], how="diagonal")
    rows = rows.with_columns(
        pl.col("name", "function", "prior").map_elements(for_terminal, pl.String)
    )
    write_chart(chart_of(rows, rates, snr_type, for_terminal(title), extras.intervals), output)
