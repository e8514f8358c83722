"""Error rates from all the views, in one shape."""

import polars as pl

from fcc.report.vocabulary import RATES
from fcc.store.connection import Connection
from fcc.store.querying import as_frame

POINT = ["code_id", "decoder", "ebn0_db"]


def load_rates(connection: Connection) -> pl.DataFrame:
    """A row for each point and method, with the five rates and their intervals."""
    query = f"""
        select code_id, decoder, ebn0_db, esn0_db, is_best,
            replace(method, 'monte-carlo', 'simulated') as method,
            {", ".join(f"{rate}, {rate}_low, {rate}_high" for rate in RATES)}
        from _measured inner join _point_keys using (code_id, channel, level)
        where channel = 'awgn'
    """
    return as_frame(connection.sql(query)).sort(*POINT, "method")


def load_curves(connection: Connection) -> pl.DataFrame:
    """Exact hard rates on a fine grid of SNRs, and soft union bounds."""
    columns = ", ".join(["code_id, decoder, level as ebn0_db", *RATES])
    query = f"""
        select {columns}, 'exact' as method from _exact_curves where channel = 'awgn'
        union all select {columns}, 'union bound' from _union_bounds where channel = 'awgn'
    """
    return as_frame(connection.sql(query)).sort(POINT)


def one_rate(rates: pl.DataFrame, rate: str) -> pl.DataFrame:
    """One rate as `value`, `low` and `high`, without the others."""
    names = {rate: "value", f"{rate}_low": "low", f"{rate}_high": "high"}
    others = [column for column in rates.columns if column.startswith(tuple(RATES))]
    chosen = [pl.col(old if old in others else rate).alias(new) for old, new in names.items()]
    return rates.with_columns(chosen).drop(others).drop_nulls("value")


def best_estimates(rates: pl.DataFrame, rate: str) -> pl.DataFrame:
    return one_rate(rates.filter("is_best"), rate).sort(POINT)


def is_precise(margin: float) -> pl.Expr:
    """Whether the interval lies within this share of the value."""
    return (pl.col("value") > 0) & (pl.col("high") <= (1 + margin) * pl.col("value"))
