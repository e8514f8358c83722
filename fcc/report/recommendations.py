"""Which code is best for each decoder and goal, and what SNR it needs."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import polars as pl

from fcc.report.rates import best_estimates, is_precise, one_rate
from fcc.report.studies import Study
from fcc.report.vocabulary import MAIN_RATES

TARGETS = (1e-3, 1e-5)
_USABLE_MARGIN = 0.25


class Need(NamedTuple):
    """The Eb/N0 at which a rate falls to a target."""

    ebn0_db: float
    is_bound: bool  # read off the union bound, so the true need is at most this
    gain_db: float | None  # over sending the message uncoded


@dataclass(frozen=True)
class Recommendation:
    decoder: str
    rate: str
    code: dict[str, Any]
    needs: list[Need | None]  # for each of TARGETS


def recommend(study: Study) -> list[Recommendation]:
    """Pick by the Eb/N0 needed for the lowest target that is reached, or else by the rate."""
    found, codes = [], {code["code_id"]: code for code in study.evaluated.to_dicts()}
    for rate in MAIN_RATES:
        estimates, formulas = best_estimates(study.rates, rate), one_rate(study.curves, rate)
        uncoded = [
            _crossing(study.uncoded.select("ebn0_db", rate).rows(), goal) for goal in TARGETS
        ]
        for decoder in study.decoders("simulated", "importance", "exact"):
            of_decoder = (pl.col("decoder") == decoder) & pl.col("code_id").is_in(list(codes))
            measured = _by_code(estimates.filter(of_decoder, is_precise(_USABLE_MARGIN)))
            by_formula = _by_code(formulas.filter(of_decoder))
            needs = {
                code_id: _needs(
                    decoder, measured.get(code_id, []), by_formula.get(code_id, []), uncoded
                )
                for code_id in codes
            }
            at_reference = estimates.filter(
                of_decoder, pl.col("ebn0_db") == study.reference_ebn0_db
            )
            fallback = dict(
                at_reference.filter(pl.col("value") > 0).select("code_id", "value").rows()
            )
            standings = {
                code_id: [
                    *(
                        round(need.ebn0_db, 6) if need else math.inf
                        for need in reversed(needs[code_id])
                    ),
                    fallback.get(code_id, math.inf),
                ]
                for code_id in codes
            }
            best = min(standings, key=standings.__getitem__)
            if min(standings[best]) < math.inf:
                found.append(Recommendation(decoder, rate, codes[best], needs[best]))
    return found


Curve = list[tuple[float, float]]  # Eb/N0 and the rate there


def _by_code(points: pl.DataFrame) -> dict[int, Curve]:
    curves: dict[int, Curve] = {}
    for code_id, ebn0_db, value in points.select("code_id", "ebn0_db", "value").iter_rows():
        curves.setdefault(code_id, []).append((ebn0_db, value))
    return curves


def _needs(
    decoder: str, measured: Curve, by_formula: Curve, uncoded: list[float | None]
) -> list[Need | None]:
    # Hard formulas are exact. The soft one is a bound, so it serves only where nothing is measured.
    sources = (
        [(measured, False), (by_formula, True)]
        if decoder == "soft"
        else [(by_formula, False), (measured, False)]
    )
    needs: list[Need | None] = []
    for target, baseline in zip(TARGETS, uncoded, strict=True):
        crossings = ((_crossing(curve, target), is_bound) for curve, is_bound in sources)
        reached = (
            Need(at, bound, None if baseline is None else baseline - at)
            for at, bound in crossings
            if at is not None
        )
        needs.append(next(reached, None))
    return needs


def _crossing(curve: Curve, target: float) -> float | None:
    """Interpolate on a log scale, between points that are close enough to trust.

    >>> _crossing([(0, 1e-2), (2, 1e-4)], 1e-3)
    1.0
    """
    for (left, above), (right, below) in pairwise(curve):
        if above >= target >= below > 0 and above > below and right - left <= 2:
            return left + (right - left) * math.log(above / target) / math.log(above / below)
    return None
