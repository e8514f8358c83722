"""For a function with two values: missed alarms against false alarms."""

import polars as pl

from fcc.codes.priors import UNIFORM
from fcc.output.escaping import for_terminal
from fcc.report.charts.scatter import alarms_chart
from fcc.report.data.points import known
from fcc.report.data.recommendations import Recommendation
from fcc.report.data.studies import Study
from fcc.report.output.page import Page, Panel
from fcc.report.vocabulary import DIRECTIONS

_SMALLEST_DRAWN = 1e-300


def write_alarms(page: Page, study: Study, name: str, advice: list[Recommendation]) -> None:
    """For a study on one channel. Each decoder goes with its best code for the function."""
    curves = [
        study.rates.filter(code_id=pick.code["code_id"], decoder=pick.decoder).with_columns(
            label=pl.lit(for_terminal(f"{pick.decoder}, {pick.code['label']}"))
        )
        for pick in advice
        if pick.rate == "func_ber"
    ]
    curves.append(study.points.uncoded.with_columns(label="name"))
    shown = (each.filter(map(known, DIRECTIONS)) for each in curves)
    points = pl.concat([each.select("label", "level", *DIRECTIONS) for each in shown])
    points = points.filter(pl.col(rate) > _SMALLEST_DRAWN for rate in DIRECTIONS)
    if len(points) and advice:
        at = points["level"].map_elements(study.at, pl.String)
        caption = (
            "Each marker is one code and decoder at one noise level, and a line follows them as "
            "the channel gets quieter, down and to the left. This is no ROC curve: no threshold "
            "moves, so you cannot choose a point along a line. The value 1 counts as the alarm. A "
            "point where either rate is 0 or not known is left out."
        )
        with page.folded(
            "Missed alarms against false alarms, by noise level", study.prior != UNIFORM
        ):
            drawn = Panel(alarms_chart(points.with_columns(at=at)), points)
            page.figure(f"{name}-alarms", {"curves": drawn}, caption)
