"""The first screen: what was studied, which code to use for which aim, and what that costs."""

from collections import Counter
from collections.abc import Mapping, Sequence

import polars as pl

from fcc.errors import counted
from fcc.output.escaping import for_markdown, for_terminal
from fcc.report.charts.notebook import panel
from fcc.report.page import Page, Panel, label_of
from fcc.report.recommendations import AIMS, Recommendation
from fcc.report.sections.advice import decibels_of, equals
from fcc.report.sections.trade_off import rank_correlation, standings
from fcc.report.studies import Study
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
    page.write(":::: {.answer}", "::: {.picks}")
    for name, study in list(studies.items())[:_MAX_STUDIES]:
        title = f"**{for_markdown(study.title)}** (@sec-{name})"
        if picks := first_picks(advice.get(name, [])):
            there = study.on(study.channels[0])
            page.write(
                f"{title}, on {channel_in_words(study.channels[0])} with {picks[0].decoder} decoding:"
            )
            page.write("\n".join(f"- {_about_pick(there, pick)}" for pick in picks))
        else:
            page.write(f"{title}. {overview(study)}")
    if len(studies) > _MAX_STUDIES:
        page.write(f"The sections below cover {len(studies) - _MAX_STUDIES} more.")
    page.write(":::")
    for name in [name for name in studies if advice.get(name)][:1]:
        _write_chart(page, studies[name], first_picks(advice[name]))
    page.write("::::", *remarks)


def first_picks(advice: list[Recommendation]) -> list[Recommendation]:
    return [pick for pick in advice if pick.decoder == advice[0].decoder]


def _what_was_studied(studies: list[Study]) -> str:
    rated = [study for study in studies if len(study.rates)]
    meaning = (
        "A function-correcting code adds just enough parity to a message of $k$ bits that $t$ errors "
        "cannot change a function of it."
    )
    if not rated:
        return meaning
    channels = dict.fromkeys(channel_in_words(each) for study in rated for each in study.channels)
    decoders = dict.fromkeys(each for study in rated for each in study.decoders)
    codes = counted(sum(study.rates["code_id"].n_unique() for study in rated), "code")
    points = counted(sum(len(study.rates) for study in rated), "point")
    return (
        f"{meaning} This report covers {codes} at {points}, on {listed(channels)} with {listed(decoders)} "
        "decoding. *Function BER* is the share of frames with a wrong function value, and *data BER* "
        "the share of wrong message bits."
    )


def _about_pick(study: Study, pick: Recommendation) -> str:
    others, parity = equals(pick), pick.code["n"] - study.k
    text = f"To protect {AIMS[pick.rate]}, use **{label_of(pick.code)}**{f' ({others})' * bool(others)}. "
    text += f"It takes {counted(parity, 'parity bit')}"
    if pick.baseline:
        saved = pick.baseline["n"] - pick.code["n"]
        how = f"{abs(saved)} {'fewer' if saved > 0 else 'more'} than" if saved else "as many as"
        text += f", {how} protecting the whole message"
    if need := next(filter(None, reversed(pick.needs)), None):
        text += f". Its {in_words(pick.rate)} is {power_of_ten(need.target)} at Eb/N0 = {decibels_of(need)}"
        gains = {"uncoded": need.over_uncoded, "the whole-message code": need.over_baseline}
        parts = [_gain(gain, other) for other, gain in gains.items() if gain is not None]
    else:
        text += f". Its {in_words(pick.rate)} is {scientific(pick.value)} at {study.at(pick.level)}"
        values = {"uncoded": pick.uncoded_value, "the whole-message code": pick.baseline_value}
        parts = [f"{other} has {scientific(value)}" for other, value in values.items() if value]
    return text + (f": {listed(parts)}." if parts else ".")


def _gain(gain: float, other: str) -> str:
    size = f"{abs(gain):.2f}\u00a0dB"
    return (
        f"level with {other}"
        if abs(gain) < 0.005
        else f"{size} {'better' if gain > 0 else 'worse'} than {other}"
    )


def _write_chart(page: Page, study: Study, picks: list[Recommendation]) -> None:
    there, lead = study.on(study.channels[0]), picks[0]
    codes = [code for pick in picks for code in (pick.code, pick.baseline) if code]
    codes.sort(key=lambda code: (code["origin"] == "baseline", code["dm_group"] or 0))
    labels = {code["code_id"]: for_terminal(code["label"]) for code in codes}
    rates = there.points.rates.filter(decoder=lead.decoder)
    curves = [
        rates.filter(code_id=i).with_columns(name=pl.lit(label)) for i, label in labels.items()
    ]
    rows = pl.concat([*curves, there.points.uncoded], how="diagonal")
    drawn = Panel(*panel(rows, [lead.rate], "ebn0_db", for_terminal(study.title)))
    caption = f"The chosen codes and their baselines, on {channel_in_words(study.channels[0])}."
    caption += " Hollow markers come from importance sampling." * ("importance" in rows["method"])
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
