"""Error rates from all the views, in one shape."""

import polars as pl

from fcc.report.vocabulary import RATES
from fcc.store.connection import Connection
from fcc.store.querying import as_frame

POINT = ["code_id", "decoder", "ebn0_db"]

_SOURCES = {
    "simulated": "error_rates",
    "importance": "importance_error_rates",
    "exact": "exact_error_rates",
}


def load_rates(connection: Connection) -> pl.DataFrame:
    """A row for each point and method, with the five rates and their intervals."""
    selects = []
    for method, view in _SOURCES.items():
        ends = ("", "") if method == "exact" else ("_low", "_high")
        rates = ", ".join(f"{r}, {r}{ends[0]} as {r}_low, {r}{ends[1]} as {r}_high" for r in RATES)
        selects.append(
            f"select {', '.join(POINT)}, esn0_db, '{method}' as method, {rates} from {view}"
        )
    return as_frame(connection.sql(" union all ".join(selects))).sort(*POINT, "method")


def load_curves(connection: Connection) -> pl.DataFrame:
    """Exact hard rates and soft union bounds, on a fine grid of SNRs."""
    columns = ", ".join([*POINT, *RATES])
    query = f"""
        select {columns}, 'exact' as method from _exact_curves
        union all select {columns}, 'union bound' from _union_bounds
    """
    return as_frame(connection.sql(query)).sort(POINT)


def one_rate(rates: pl.DataFrame, rate: str) -> pl.DataFrame:
    """One rate as `value`, `low` and `high`, without the others."""
    names = {rate: "value", f"{rate}_low": "low", f"{rate}_high": "high"}
    others = [column for column in rates.columns if column.startswith(tuple(RATES))]
    chosen = [pl.col(old if old in others else rate).alias(new) for old, new in names.items()]
    return rates.with_columns(chosen).drop(others).drop_nulls("value")


def best_estimates(rates: pl.DataFrame, rate: str) -> pl.DataFrame:
    """For each point, the estimate with the narrowest interval. An exact one has none."""
    narrowest_first = one_rate(rates, rate).sort(
        pl.col("high") - pl.col("low"), maintain_order=True
    )
    return narrowest_first.unique(POINT, keep="first").sort(POINT)


def is_precise(margin: float) -> pl.Expr:
    """Whether the interval lies within this share of the value."""
    return (pl.col("value") > 0) & (pl.col("high") <= (1 + margin) * pl.col("value"))
