"""Does one curve lie under another? Sampling noise must not decide."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

from fcc.paper.verdicts import NO_DATA, Ruling
from fcc.report.vocabulary import decibels, listed, scientific, snr_span

# Hundreds of points are compared, so a difference must be this many standard errors.
SIGNIFICANT = 4.0
_EXACT_TOLERANCE = 1e-9
_EXAMPLE_EBN0_DB = 4
_PAIRS_NAMED = 2


class Estimate(NamedTuple):
    value: float
    error: float  # standard error; 0 if exact


Curve = Mapping[float, Estimate]  # by Eb/N0


def z_score(first: Estimate, second: Estimate) -> float:
    """How far `second` lies above `first`. Exact values that differ are infinitely far apart."""
    gap, error = second.value - first.value, math.hypot(first.error, second.error)
    if error:
        return gap / error
    return (
        0.0
        if math.isclose(first.value, second.value, rel_tol=_EXACT_TOLERANCE)
        else math.copysign(math.inf, gap)
    )


class _Pair(NamedTuple):
    lower: str
    higher: str
    confirmed: list[float]
    reversed: list[float]
    equal: list[float]


def ascending(curves: Mapping[str, Curve]) -> Ruling:
    """Whether each curve lies under the next.

    It holds if each step shows at some SNR and no pair is ever reversed. It depends on the SNR if
    some pair goes both ways.
    """
    names = list(curves)
    snrs = sorted(set.intersection(*(set(curve) for curve in curves.values())))
    if not snrs:
        return NO_DATA
    pairs = [_compare(lower, higher, curves, snrs) for lower, higher in combinations(names, 2)]
    steps = [pair for pair in pairs if names.index(pair.higher) == names.index(pair.lower) + 1]
    if against := [pair for pair in pairs if pair.reversed or pair.equal]:
        return _objection(against, len(pairs), curves, snrs)
    if unresolved := [pair for pair in steps if not pair.confirmed]:
        close = listed(f"{pair.lower} against {pair.higher}" for pair in unresolved)
        return Ruling(
            "undecided", f"No pair is reversed, but {close} is within sampling error at every SNR."
        )
    at, fewest = _example(snrs), min(len(pair.confirmed) for pair in steps)
    values = listed(f"{scientific(curves[name][at].value)} for {name}" for name in names)
    shows = "The gap shows at"
    if len(steps) > 1:
        shows = "Each step shows at no fewer than" if fewest < len(snrs) else "Each step shows at"
    return Ruling(
        "holds",
        f"At Eb/N0 = {decibels(at)} the rates are {values}. {shows} {fewest} of the "
        f"{len(snrs)} SNRs, and is reversed at none.",
    )


def _compare(lower: str, higher: str, curves: Mapping[str, Curve], snrs: list[float]) -> _Pair:
    pair = _Pair(lower, higher, [], [], [])
    for snr in snrs:
        first, second = curves[lower][snr], curves[higher][snr]
        score = z_score(first, second)
        if abs(score) >= SIGNIFICANT:
            (pair.confirmed if score > 0 else pair.reversed).append(snr)
        elif not first.error and not second.error and first.value:
            pair.equal.append(snr)
    return pair


def _objection(
    against: list[_Pair], total: int, curves: Mapping[str, Curve], snrs: list[float]
) -> Ruling:
    outright = [pair for pair in against if not pair.confirmed]
    worst = outright or against
    details = "; ".join(_against(pair, curves, len(snrs)) for pair in worst[:_PAIRS_NAMED])
    evidence = f"{details[0].upper()}{details[1:]}."
    if len(worst) > _PAIRS_NAMED:
        evidence += f" In all, {len(worst)} of the {total} pairs are out of order."
    elif outright and total > len(outright):
        upsets = [snr for pair in against if pair.confirmed for snr in pair.reversed + pair.equal]
        if clear := [snr for snr in snrs if snr > max(upsets, default=-math.inf)]:
            evidence += f" No other pair is out of order at {snr_span(clear)}."
    return Ruling("fails" if outright else "depends", evidence)


def _against(pair: _Pair, curves: Mapping[str, Curve], count: int) -> str:
    snrs = pair.reversed or pair.equal
    where = f"at {len(snrs)} of {count} SNRs ({snr_span(snrs)})"
    if not pair.reversed:
        return f"{pair.lower} equals {pair.higher} {where}"
    at = _example(snrs)
    values = " against ".join(
        scientific(curves[name][at].value) for name in (pair.lower, pair.higher)
    )
    return f"{pair.lower} lies above {pair.higher} {where}, with {values} at {decibels(at)}"


def _example(snrs: list[float]) -> float:
    return min(snrs, key=lambda snr: abs(snr - _EXAMPLE_EBN0_DB))
