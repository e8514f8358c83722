"""Wrong decisions against rejected frames: each code and radius at one level, and their front."""

from typing import Any, NamedTuple

import polars as pl

from fcc.decoding.decoder import HARD, decoder_named
from fcc.report.data.points import known, measured_rates, rejects
from fcc.report.data.studies import Study
from fcc.store.ranking import ROUNDING, Measured

RECEIVER_RATES = {
    "func_ber": "Wrong decisions",
    "reject_rate": "Rejected frames",
    "data_ber": "Wrong data bits",
}
_USUAL_P, _USUAL_EBN0_DB = 1e-4, 8


class Receiver(NamedTuple):
    """One code under one decoder."""

    code: dict[str, Any]
    decoder: str
    wrong: Measured
    rejected: Measured
    wrong_data: Measured  # It has no part in the front.

    def beats(self, other: "Receiver") -> bool:
        """Whether it is surely no worse in either rate, and better in one."""
        pairs = (self.wrong, other.wrong), (self.rejected, other.rejected)
        is_no_worse = all(own.high <= theirs.low * (1 + ROUNDING) for own, theirs in pairs)
        return is_no_worse and any(own.high * (1 + ROUNDING) < theirs.low for own, theirs in pairs)

    @property
    def is_known(self) -> bool:
        return self.wrong.is_known and self.rejected.is_known


class Comparison(NamedTuple):
    level: float
    receivers: list[Receiver]  # the shortest code first, and its least radius
    front: list[Receiver]  # those that are known, and that no other beats


def usual_level(rates: pl.DataFrame, has_snr: bool) -> float:
    """The level nearest to an everyday link's, of those at which most receivers are known."""
    level = pl.col("level")
    unusual = level - _USUAL_EBN0_DB if has_snr else (level / _USUAL_P).log()
    by_level = rates.group_by(level).agg(
        known=(known("func_ber") & known("reject_rate")).sum().cast(pl.Int64)
    )
    return float(by_level.sort(-pl.col("known"), unusual.abs(), level)["level"][0])


def compare_receivers(study: Study) -> Comparison | None:
    """For a study on one channel. `hard` takes part, as the decoder that rejects nothing."""
    rates = study.points.rates.drop_nulls(["func_ber", "reject_rate"])
    if (rejecting := rates.filter(rejects())).is_empty():
        return None
    chosen = usual_level(rejecting, study.has_snr)
    codes = {
        code["code_id"]: code for code in [*study.baselines.to_dicts(), *study.evaluated.to_dicts()]
    }
    there = rates.filter(rejects() | (pl.col("decoder") == HARD.name), level=chosen)
    columns = (measured_rates(there, rate) for rate in RECEIVER_RATES)
    receivers = [
        Receiver(codes[code_id], decoder, *measured)
        for code_id, decoder, *measured in zip(
            there["code_id"], there["decoder"], *columns, strict=True
        )
        if code_id in codes
    ]
    places = {code_id: place for place, code_id in enumerate(codes)}
    receivers.sort(
        key=lambda r: (r.code["n"], places[r.code["code_id"]], decoder_named(r.decoder).reach)
    )
    front = [r for r in receivers if r.is_known and not any(each.beats(r) for each in receivers)]
    return Comparison(chosen, receivers, front)
