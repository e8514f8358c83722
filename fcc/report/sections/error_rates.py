"""The curves of one study."""

from collections.abc import Sequence

import polars as pl

from fcc.report.charts.curves import curve_chart, drawable
from fcc.report.lineup import one_per_label
from fcc.report.page import Page, Panel, label_of
from fcc.report.rates import POINT, best_estimates, is_precise, one_rate
from fcc.report.studies import Study
from fcc.report.vocabulary import DECODERS, MAIN_RATES, RATES, decibels, snr_span

_CLOSE_UP_EBN0_DB = 2
_RATIO_MARGIN = 0.1
_KEYS = {
    "simulated": "Filled markers are simulated, with 95% bands.",
    "importance": "Hollow markers come from importance sampling.",
    "exact": "Lines are exact.",
    "union bound": "Dotted lines are the union bound.",
    "no errors": "An arrow marks the upper bound of a point with no errors.",
}
_DIRECTIONS = {"rate_0_to_1": "0→1", "rate_1_to_0": "1→0"}


def write_error_rates(page: Page, study: Study, name: str) -> None:
    page.write("### Error rates", _which_codes(study))
    for decoder in study.decoders("simulated"):
        _write_main_rates(page, study, f"{name}-{decoder}", decoder, "simulated")
        if study.is_boolean:
            _write_directions(page, study, f"{name}-{decoder}-directions", decoder)
    if study.decoders("importance"):
        _write_main_rates(page, study, f"{name}-rare", "soft", "simulated", "importance")


def _which_codes(study: Study) -> str:
    drawn, evaluated = len(study.labels), len(study.evaluated)
    if len(study.drawn) > drawn:
        return (
            f"The curves show {len(study.drawn)} codes, with one colour and marker for each group."
        )
    if drawn < evaluated:
        front = " along the Pareto front" if study.drawn["is_pareto"].all() else ""
        return (
            f"The curves show {drawn} of the {evaluated:,} evaluated codes{front}. The view "
            "`error_rates` has them all."
        )
    return ""


def _write_main_rates(page: Page, study: Study, name: str, decoder: str, *methods: str) -> None:
    title = f"{decoder} decoder"
    points = {rate: _points(study, decoder, rate, *methods) for rate in MAIN_RATES}
    panels = {_slug(rate): _panel(study, points[rate], RATES[rate], title) for rate in MAIN_RATES}
    ratios = {
        f"{_slug(rate)}-ratio": _panel(
            study, _ratios(study, decoder, rate, methods), f"{RATES[rate]}, as a ratio", title, "~g"
        )
        for rate in MAIN_RATES
    }
    caption = f"Data BER and function BER under the `{decoder}` decoder"
    caption += ", down to rare errors." if "importance" in methods else f": {DECODERS[decoder]}."
    caption += "".join(
        f" {key}"
        for method, key in _KEYS.items()
        if any(method in each["method"] for each in points.values())
    )
    if any(ratios.values()):
        caption += (
            f" The ratios are to {label_of(study.drawn.row(0, named=True))}. They use the most "
            f"precise method at each SNR, where it is good to {_RATIO_MARGIN:.0%}."
        )
    page.figure(name, panels | ratios, caption)


def _write_directions(page: Page, study: Study, name: str, decoder: str) -> None:
    title, y_title = f"{decoder} decoder", "Rate, given the value sent"
    caption = f"How often a 0 is decoded as 1, and a 1 as 0, under the `{decoder}` decoder."
    apart = {
        rate: _points(study, decoder, rate, "simulated").filter(pl.col("method") != "union bound")
        for rate in _DIRECTIONS
    }
    if any(each.filter("on_line")["ebn0_db"].n_unique() < 2 for each in apart.values()):
        # There are no lines whose dashes could tell the two apart.
        page.figure(
            name, {_slug(r): _panel(study, apart[r], RATES[r], title) for r in apart}, caption
        )
        return
    points = pl.concat(apart[r].with_columns(direction=pl.lit(_DIRECTIONS[r])) for r in apart)
    panels = {"all": _panel(study, points, y_title, title)}
    caption += " Equal curves hide each other; the legend picks one out."
    snrs = set(points.filter(pl.col("method") != "exact")["ebn0_db"])
    near = [snr for snr in snrs if abs(snr - _CLOSE_UP_EBN0_DB) <= 1]
    if 1 < len(near) < len(snrs):
        close = points.filter(pl.col("ebn0_db").is_between(min(near), max(near)))
        panels["close-up"] = _panel(
            study, close, y_title, f"Close-up around {decibels(_CLOSE_UP_EBN0_DB)}"
        )
        caption += f" The close-up spans {snr_span(sorted(near))}."
    page.figure(name, panels, caption)


def _points(study: Study, decoder: str, rate: str, *methods: str) -> pl.DataFrame:
    """Measured points, and the formula's curve over the same SNRs."""
    mine = _of_drawn(study, decoder)
    measured = one_rate(study.rates.filter(mine, pl.col("method").is_in(methods)), rate)
    if "importance" in methods:  # Plain simulation goes as far as it is precise.
        weighed = measured.filter(method="importance")
        simulated = measured.filter(pl.col("method") == "simulated")
        outdone = simulated.filter(~is_precise(_RATIO_MARGIN)).join(weighed, POINT, how="semi")
        simulated = simulated.join(outdone, POINT, how="anti")
        measured = pl.concat([simulated, weighed.join(simulated, POINT, how="anti")])
    snr = pl.col("ebn0_db")
    on_grid = (snr * 2 == (snr * 2).round()) | snr.is_in(measured["ebn0_db"].implode())
    margin = 1 if measured["ebn0_db"].n_unique() == 1 else 0  # A lone point still gets its line.
    within = snr.is_between(
        pl.lit(measured["ebn0_db"].min()) - margin, pl.lit(measured["ebn0_db"].max()) + margin
    )
    formula = one_rate(study.curves.filter(mine, on_grid, within), rate)
    has_exact = pl.col("code_id").is_in(formula.filter(method="exact")["code_id"].implode())
    points = pl.concat([measured, formula], how="diagonal").with_columns(
        on_line=pl.when(has_exact)
        .then(pl.col("method") == "exact")
        .otherwise(pl.col("method") != "union bound")
    )
    return _with_labels(study, drawable(points))


def _ratios(study: Study, decoder: str, rate: str, methods: Sequence[str]) -> pl.DataFrame:
    """Each rate over the first code's, which parts curves that a log axis runs together."""
    firsts = one_per_label(study.drawn)
    mine = study.rates.filter(decoder=decoder).join(firsts, "code_id", how="semi")
    mine = mine.join(mine.filter(pl.col("method").is_in(methods)), POINT, how="semi")
    estimates = best_estimates(mine, rate).filter(is_precise(_RATIO_MARGIN))
    base = estimates.filter(code_id=study.drawn["code_id"][0]).select("ebn0_db", base="value")
    none = pl.lit(None, pl.Float64)
    ratios = estimates.join(base, "ebn0_db").with_columns(
        value=pl.col("value") / pl.col("base"),
        method=pl.lit("ratio"),
        low=none,
        high=none,
        on_line=True,
    )
    ratios = _with_labels(study, ratios.drop("base"))
    is_telling = ratios["label"].n_unique() > 1 and ratios["ebn0_db"].n_unique() > 1
    return ratios if is_telling else ratios.clear()


def _of_drawn(study: Study, decoder: str) -> pl.Expr:
    return (pl.col("decoder") == decoder) & pl.col("code_id").is_in(
        study.drawn["code_id"].implode()
    )


def _with_labels(study: Study, points: pl.DataFrame) -> pl.DataFrame:
    lines = study.drawn.select("code_id", "label").with_row_index("line")
    return (
        lines.join(points, "code_id").drop("code_id", "decoder").sort("line", "method", "ebn0_db")
    )


def _panel(
    study: Study, points: pl.DataFrame, y_title: str, title: str, tick_format: str = "~e"
) -> Panel | None:
    if points.filter(pl.col("method") != "union bound").is_empty():
        return None
    chart = curve_chart(points, study.labels, y_title, title, tick_format=tick_format)
    return Panel(chart, points.drop("on_line"))


def _slug(rate: str) -> str:
    return rate.replace("_", "-")
