"""The chart of the public API."""

import polars as pl

from fcc.errors import InputError, quoted
from fcc.report.charts.curves import curve_chart, drawable
from fcc.report.charts.style import Chart
from fcc.report.rates import one_rate
from fcc.report.vocabulary import RATES

_NAMING_COLUMNS = ("name", "function", "k", "t", "decoder")


def chart(rates: pl.DataFrame, rate: str = "func_ber", *, snr_type: str = "ebn0") -> Chart:
    """Draw one rate against SNR, from rows of any of the three views of error rates.

    There is a curve for each code and decoder, with bands where `rates` has intervals.
    """
    if rate not in RATES:
        raise InputError(f"There is no rate {quoted(rate)}. Choose from {', '.join(RATES)}.")
    if snr_type not in ("ebn0", "esn0"):
        raise InputError(f"snr_type is {quoted(snr_type)}. Choose from ebn0, esn0.")
    snr = f"{snr_type}_db"
    if missing := [column for column in ("name", snr, rate) if column not in rates.columns]:
        raise InputError(f"The frame has no column {missing[0]}. Select it in the query.")

    varying = [c for c in _NAMING_COLUMNS[1:] if c in rates.columns and rates[c].n_unique() > 1]
    parts = [
        pl.format(f"{c} = {{}}", c) if c in ("k", "t") else pl.col(c) for c in ("name", *varying)
    ]
    label = pl.concat_str(parts, separator=", ", ignore_nulls=True)
    points = one_rate(rates, rate).select(
        snr,
        "value",
        "low",
        "high",
        label=label,
        line=pl.col("code_id").cast(pl.String) if "code_id" in rates.columns else label,
        method=pl.lit("simulated" if f"{rate}_high" in rates.columns else "exact"),
        on_line=True,
    )
    if points.select("label", "line", snr).is_duplicated().any():
        raise InputError("Several rows share a name and an SNR. Also select decoder, k or code_id.")
    points = drawable(points)
    if points.is_empty():
        raise InputError(f"The frame has no {rate} to draw. Check the query's filter.")
    return curve_chart(
        points, points["label"].unique(maintain_order=True).to_list(), RATES[rate], snr=snr
    )
