"""The first screen: what was studied, which code to use for which aim, and what that costs."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import polars as pl

from fcc.errors import counted
from fcc.output.escaping import for_markdown, for_terminal
from fcc.report.charts.notebook import panel
from fcc.report.data.recommendations import AIMS, Recommendation
from fcc.report.data.studies import Study
from fcc.report.output.page import Page, Panel, label_of, unbroken
from fcc.report.sections.advice import decibels_of, equals
from fcc.report.sections.trade_off import rank_correlation, standings
from fcc.report.vocabulary import (
    channel_in_words,
    in_words,
    listed,
    power_of_ten,
    scientific,
    signed,
)

_MAX_STUDIES = 4


def write_findings(
    page: Page,
    studies: Mapping[str, Study],
    advice: Mapping[str, list[Recommendation]],
    remarks: Sequence[str],
) -> None:
    """`advice` is for each study's first channel."""
    page.write("## Findings {#sec-findings}", _what_was_studied(list(studies.values())))
    page.write(":::: {.fcc-answer}", "::: {.fcc-picks}")
    for name, study in list(studies.items())[:_MAX_STUDIES]:
        title = f"**{for_markdown(study.title)}** (@sec-{name})"
        if picks := first_picks(advice.get(name, [])):
            there = study.on(study.channels[0])
            page.write(
                f"{title}, on {channel_in_words(study.channels[0])} with {picks[0].decoder} "
                "decoding:"
            )
            page.write("\n".join(_about_picks(there, picks)))
        else:
            page.write(f"{title}. {overview(study)}")
    if len(studies) > _MAX_STUDIES:
        page.write(f"The sections below cover {len(studies) - _MAX_STUDIES} more.")
    page.write(":::")
    if advised := [(studies[name], first_picks(picks)) for name, picks in advice.items() if picks]:
        is_few = sum(len(study.evaluated) for study, _ in advised) <= _MAX_STUDIES
        _write_chart(page, advised if is_few else advised[:1])
    page.write("::::", *remarks)


def first_picks(advice: list[Recommendation]) -> list[Recommendation]:
    return [pick for pick in advice if pick.decoder == advice[0].decoder]


def _what_was_studied(studies: list[Study]) -> str:
    rated = [study for study in studies if len(study.rates)]
    meaning = (
        "A function-correcting code adds just enough parity to a message of $k$ bits that $t$ "
        "errors cannot change a function of it."
    )
    if not rated:
        return meaning
    channels = dict.fromkeys(channel_in_words(each) for study in rated for each in study.channels)
    decoders = dict.fromkeys(each for study in rated for each in study.decoders)
    codes = counted(sum(study.rates["code_id"].n_unique() for study in rated), "code")
    points = counted(sum(len(study.rates) for study in rated), "point")
    return (
        f"{meaning} This report covers {codes} at {points}, on {listed(channels)} with "
        f"{listed(decoders)} "
        "decoding. *Function BER* is the share of frames with a wrong function value, and *data "
        "BER* the share of wrong message bits."
    )


def _about_picks(study: Study, picks: list[Recommendation]) -> Iterator[str]:
    """A point for each code, which may serve both aims."""
    for _, alike in groupby(picks, lambda pick: (pick.code["code_id"], equals(pick))):
        first, *rest = alike
        name, others = f"**{label_of(first.code)}**", equals(first)
        aim = "either the function or the data" if rest else AIMS[first.rate]
        with_equals = f"{name} ({others})" if others else name
        lead = f"To protect {aim}, use {with_equals}. It"
        cost = f"takes {counted(first.code['n'] - study.k, 'parity bit')}"
        if first.baseline:
            saved = first.baseline["n"] - first.code["n"]
            how = f"{abs(saved)} {'fewer' if saved > 0 else 'more'} than" if saved else "as many as"
            cost += f", {how} protecting the whole message"
        rates = " ".join(_about_rate(study, pick) for pick in (first, *rest))
        yield f"- {lead if len(study.evaluated) > 1 else name} {cost}. {rates}"


def _about_rate(study: Study, pick: Recommendation) -> str:
    others = ("uncoded", "the whole-message code")
    if need := next(filter(None, reversed(pick.needs)), None):
        value, at = power_of_ten(need.target), f"Eb/N0\u00a0=\u00a0{decibels_of(need)}"
        gains = zip(others, (need.over_uncoded, need.over_baseline), strict=True)
        parts = [_gain(gain, other) for other, gain in gains if gain is not None]
    else:
        value, at = scientific(pick.value), study.at(pick.level)
        values = zip(others, (pick.uncoded_value, pick.baseline_value), strict=True)
        parts = [
            f"{other} has {unbroken(scientific(theirs))}" for other, theirs in values if theirs
        ]
    return f"Its {in_words(pick.rate)} is {unbroken(value)} at {at}" + (
        f": {listed(parts)}." if parts else "."
    )


def _gain(gain: float, other: str) -> str:
    size = f"{abs(gain):.2f}\u00a0dB"
    return (
        f"level with {other}"
        if abs(gain) < 0.005
        else f"{size} {'better' if gain > 0 else 'worse'} than {other}"
    )


def _write_chart(page: Page, advised: list[tuple[Study, list[Recommendation]]]) -> None:
    (first, (lead, *_)), curves = advised[0], []
    channel = first.channels[0]
    for study, picks in advised:
        codes = [code for pick in picks for code in (pick.code, pick.baseline) if code]
        codes.sort(key=lambda code: (code["origin"] == "baseline", code["dm_group"] or 0))
        labels = {code["code_id"]: for_terminal(code["label"]) for code in codes}
        own = study.points.among(study.points.rates.filter(channel=channel, decoder=lead.decoder))
        curves += [own.rates.filter(code_id=i).with_columns(name=pl.lit(labels[i])) for i in labels]
        if study is first:
            curves.append(own.uncoded)
    rows = pl.concat(curves, how="diagonal")
    title = for_terminal(first.title) if len(advised) == 1 else ""
    drawn = Panel(*panel(rows, [lead.rate], "ebn0_db", title))
    caption = f"The chosen codes and their baselines, on {channel_in_words(channel)}."
    if "importance" in rows["method"]:
        caption += " Hollow markers come from importance sampling."
    page.figure("answer", {"curves": drawn}, caption)


def overview(study: Study) -> str:
    origins = Counter(study.codes["origin"])
    sentences = []
    if totals := study.totals:
        sentences.append(
            f"Enumeration finds {counted(totals['codes'], 'optimal code')} in "
            f"{counted(totals['groups'], 'group')}, with "
            f"{counted(totals['leaders'], 'chain leader')} and "
            f"{counted(totals['front'], 'point')} on the Pareto front."
        )
    elif origins["front"]:
        sentences.append(
            f"The codes are too many to enumerate, so {origins['front']:,} were built "
            "directly on the Pareto front."
        )
    elif origins["designed"]:
        sentences.append(
            f"The codes are too many to enumerate, so fcc designed {origins['designed']}."
        )
    if origins["user"]:
        sentences.append(f"The store has {counted(origins['user'], 'code')} of your own.")
    return " ".join(sentences)


def about_sums(study: Study) -> str:
    if not len(study.rates):
        return ""
    table = standings(study.on(study.channels[0]))
    found = {d: rank_correlation(table, d, "upper_sum", "data_ber") for d in ("soft", "hard")}
    parts = [
        f"{signed(value)} under {d} decoding" for d, value in found.items() if value is not None
    ]
    return (
        f"The rank correlation of the upper sum with the data BER is {listed(parts)}."
        if parts
        else ""
    )
