"""Rows of `rates`, as a user's filter picks them, with their bounds and the uncoded rates."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import polars as pl

from fcc.codes.priors import UNIFORM
from fcc.decoding.decoder import DECODERS
from fcc.errors import InputError, encodable, quoted
from fcc.rates import RATES
from fcc.report.vocabulary import GUESSING, listed
from fcc.store.connection import Connection
from fcc.store.querying import QueryError, as_frame, query_frame
from fcc.store.ranking import Measured
from fcc.store.unknown_rates import are_known

POINT = ["code_id", "prior", "channel", "decoder", "level"]
_LEVEL = "coalesce(ebn0_db, p) as level"
_NAMES_SHOWN = 8
_LEAST_GUESS_DRAWN = 1e-9  # times the least uncoded rate: a lower one would flatten the chart


class Scope(NamedTuple):
    function: str | None = None
    k: int | None = None
    where: str | None = None  # SQL on the columns of `rates`

    @property
    def condition(self) -> str:
        return (self.where or "").strip(" \t\n;")

    def covers(self, frame: pl.DataFrame) -> pl.DataFrame:
        """By function and k alone."""
        if self.function is not None:
            name = encodable(self.function).strip().lower()
            frame = frame.filter(pl.col("function").str.to_lowercase() == name)
        return frame if self.k is None else frame.filter(pl.col("k").cast(pl.String) == str(self.k))


@dataclass(frozen=True)
class Points:
    """Each frame has its view's columns, and `level`: Eb/N0, or else p."""

    rates: pl.DataFrame
    bounds: pl.DataFrame
    uncoded: pl.DataFrame  # at the levels of `rates`

    def among(self, kept: pl.DataFrame) -> "Points":
        """`kept` is some rows of `rates`."""
        there = ["function", "k", "prior", "channel", "level"]
        bounds = self.bounds.join(kept, POINT, how="semi", maintain_order="left")
        return Points(
            kept, bounds, self.uncoded.join(kept, there, how="semi", maintain_order="left")
        )

    @property
    def guessing(self) -> pl.DataFrame:
        """Always guessing the commonest value, as a curve, where that is a competitor."""
        guess, uncoded = pl.col("guessing_func_ber"), pl.col("func_ber")
        curve = ["function", "k", "prior", "channel"]
        competes = (pl.col("prior") != UNIFORM) | (guess < uncoded.max().over(curve))
        is_in_sight = guess > _LEAST_GUESS_DRAWN * uncoded.min().over(curve)
        rates = {
            f"{rate}{end}": guess if rate == "func_ber" else pl.lit(None, pl.Float64)
            for rate in RATES
            for end in ("", "_low", "_high")
        }
        return self.uncoded.filter(competes, is_in_sight).with_columns(
            name=pl.lit(GUESSING), **rates
        )


def chosen_rates(store: Path, scope: Scope) -> pl.DataFrame:
    condition = scope.condition or "true"
    query = f"select *, {_LEVEL} from _fcc_rates as rates where (\n{condition}\n)"
    try:
        found = query_frame(store, query, ())
    except QueryError as error:
        raise InputError(
            f"--where is no condition on `rates`: {str(error).splitlines()[0].rstrip('.')}. Put "
            'text in single quotes, and see the columns with: fcc sql "from '
            "columns_of('_fcc_rates')\""
        ) from None
    order = ["function", "k", "dm_group", "n", pl.col("name").str.len_chars(), "name", *POINT]
    return scope.covers(found).sort(order, nulls_last=True)


def load_points(connection: Connection, rates: pl.DataFrame) -> Points:
    bounds = f"select *, {_LEVEL} from _fcc_estimates where method = 'union-bound' order by all"
    uncoded = f"""
        select *, {_LEVEL}, 'uncoded' as name, 'hard' as decoder, 'exact' as method, k as n,
            null::varchar as unknown,
            {", ".join(f"{rate} as {rate}_low, {rate} as {rate}_high" for rate in RATES)}
        from _fcc_uncoded_rates order by all
    """
    return Points(rates, *(as_frame(connection.sql(q)) for q in (bounds, uncoded))).among(rates)


def nothing_matches(connection: Connection) -> InputError:
    query = """
        select function || ' with k = ' || k || ' on ' || channel || ', '
            || if(max(p) is null, 'ebn0_db', 'p') || ' from ' || min(coalesce(ebn0_db, p)) || ' to '
            || max(coalesce(ebn0_db, p)) || ': decoders '
            || string_agg(distinct decoder, ', ' order by decoder),
            list(distinct name order by name)
        from _fcc_rates group by function, k, channel order by all
    """
    lines = []
    for study, names in connection.sql(query).fetchall():
        others = [f"{len(names) - 3:,} more"] if len(names) > 3 else []
        lines.append(f"\n  {study}; codes {listed([*map(quoted, names[:3]), *others])}")
    if not lines:
        return InputError("The store has no rates yet. Add some, as with `fcc ingest --k 3`.")
    more = f"\n  and {len(lines) - _NAMES_SHOWN} more" if len(lines) > _NAMES_SHOWN else ""
    return InputError(
        f"Nothing matches. Choose among what the store has:{''.join(lines[:_NAMES_SHOWN])}{more}"
    )


def one_rate(rates: pl.DataFrame, rate: str) -> pl.DataFrame:
    """One rate as `value`, `low`, `high` and `is_known`, without the others.

    A rate that is not known, and has no interval to show in its place, is left out.
    """
    has_interval = {f"{rate}_low", f"{rate}_high"} <= set(rates.columns)
    low, high = (f"{rate}_low", f"{rate}_high") if has_interval else (rate, rate)
    is_known: pl.Expr | pl.Series = pl.lit(True)
    if "unknown" in rates.columns:
        is_known = known(rate)
    elif has_interval:
        judged = are_known(rates[low].to_list(), rates[high].to_list())
        is_known = pl.Series(judged, dtype=pl.Boolean).fill_null(True)
    others = [column for column in rates.columns if column.startswith(tuple(RATES))]
    chosen = rates.with_columns(value=rate, low=low, high=high, is_known=is_known).drop(others)
    return chosen.drop_nulls("value").filter(known() | has_interval)


def measured_rates(rates: pl.DataFrame, rate: str) -> list[Measured]:
    """One rate of each row. Where it is null, all that is known is that it is at most 1."""
    value, low, high = (pl.col(rate + end) for end in ("", "_low", "_high"))
    is_known = known(rate) & value.is_not_null()
    found = rates.select(value.fill_null(0), low.fill_null(0), high.fill_null(1), is_known=is_known)
    return [Measured(*row) for row in found.rows()]


def known(rate: str | None = None) -> pl.Expr:
    """Whether a rate, or else the one that `one_rate` gave, may be shown as a number."""
    if rate is None:
        return pl.col("is_known")
    return ~pl.col("unknown").cast(pl.String).fill_null("").str.split(", ").list.contains(rate)


def is_precise(margin: float) -> pl.Expr:
    """Whether the interval lies within this share of the value."""
    return known() & (pl.col("value") > 0) & (pl.col("high") <= (1 + margin) * pl.col("value"))


def rejects() -> pl.Expr:
    """Whether a row's decoder may reject a frame."""
    return ~pl.col("decoder").is_in([decoder.name for decoder in DECODERS])
