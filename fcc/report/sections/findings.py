"""The first screen: what was studied, which code to use for which aim, and what that costs."""

from collections import Counter
from collections.abc import Mapping, Sequence

import polars as pl

from fcc.errors import counted
from fcc.output.escaping import for_markdown, for_terminal
from fcc.report.charts.notebook import panel
from fcc.report.data.recommendations import Recommendation
from fcc.report.data.rejections import compare_receivers
from fcc.report.data.studies import Study
from fcc.report.output.page import Page, Panel
from fcc.report.sections.advice import about_open_questions
from fcc.report.sections.rejections import about_front, about_guessing, write_rejections_chart
from fcc.report.sections.trade_off import rank_correlation, standings
from fcc.report.sections.verdict import write_verdict
from fcc.report.vocabulary import (
    channel_in_words,
    listed,
    on_channel,
    signed,
)

MOST_OPENING_STUDIES = 4
_FEW_CODES = 6
_ORDER = ("func_ber", "data_ber", "fer")


def write_findings(
    page: Page,
    studies: Mapping[str, Study],
    advice: Mapping[str, list[Recommendation]],
    remarks: Sequence[str],
) -> None:
    """`advice` is for each study's first channel."""
    page.write("## Findings {#sec-findings}", _what_was_studied(list(studies.values())))
    for place, (name, study) in enumerate(list(studies.items())[:MOST_OPENING_STUDIES]):
        write_answer(page, study, name, advice[name], f"{name}-answer" if place else "answer")
    if len(studies) > MOST_OPENING_STUDIES:
        page.write(f"The sections below cover {len(studies) - MOST_OPENING_STUDIES} more.")
    page.write(*remarks)


def write_answer(
    page: Page, study: Study, name: str, advice: list[Recommendation], figure: str
) -> None:
    """One study's verdict, with its figure beside it."""
    title, picks = f"**{for_markdown(study.title)}** (@sec-{name})", first_picks(advice)
    page.write(":::: {.fcc-answer}", "::: {.fcc-picks}")
    there = study.on(study.channels[0]) if study.channels else study
    if picks:
        write_verdict(page, there.deciding, title, picks)
    else:
        page.write(f"{title}. {overview(study)}")
    page.write(about_open_questions(there.deciding, advice), about_guessing(there))
    if receivers := compare_receivers(there):
        page.write(about_front(there, receivers, on_channel(name, study.channels[0])))
    page.write(":::")
    if picks:
        _write_chart(page, study, picks, figure)
    elif receivers:
        write_rejections_chart(page, there, receivers, figure)
    page.write("::::")


def first_picks(advice: list[Recommendation]) -> list[Recommendation]:
    """For each rate, with the best decoder."""
    return sorted(
        (pick for pick in advice if pick.is_best_decoder), key=lambda pick: _ORDER.index(pick.rate)
    )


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
    everything = pl.concat(study.points.rates for study in rated).unique()
    own = {each for study in rated for each in study.rates["code_id"]}
    codes, points = (
        counted(everything["code_id"].n_unique(), "code"),
        counted(len(everything), "point"),
    )
    if baselines := len(set(everything["code_id"]) - own):
        codes += (
            f" ({baselines} of them added as {'a baseline' if baselines == 1 else 'baselines'})"
        )
    rates = (
        "*Data BER* is the share of wrong message bits."
        if all(study.is_identity for study in rated)
        else "*Function BER* is the share of frames with a wrong function value, and *data BER* "
        "the share of wrong message bits."
    )
    return (
        f"{meaning} This report covers {codes} at {points}, on {listed(channels)} with "
        f"{listed(decoders)} decoding. {rates}"
    )


def _write_chart(page: Page, study: Study, picks: list[Recommendation], name: str) -> None:
    lead, channel = picks[0], study.channels[0]
    few = study.with_baselines.to_dicts() if len(study.evaluated) <= _FEW_CODES else []
    codes = [*(code for pick in picks for code in (pick.code, pick.baseline) if code), *few]
    codes.sort(key=lambda code: (code["origin"] == "baseline", code["dm_group"] or 0))
    labels = {code["code_id"]: for_terminal(code["label"]) for code in codes}
    own = study.points.among(study.points.rates.filter(channel=channel, decoder=lead.decoder))
    curves = [own.rates.filter(code_id=i).with_columns(name=pl.lit(labels[i])) for i in labels]
    rows = pl.concat([*curves, own.uncoded, own.guessing], how="diagonal")
    rate = "fer" if study.is_identity and lead.rate == "func_ber" else lead.rate
    places = {label: study.places[code_id] for code_id, label in labels.items()}
    drawn = Panel(*panel(rows, [rate], "ebn0_db", title="", places=places))
    caption = (
        f"The curves for {for_markdown(study.title)}, on {channel_in_words(channel)} with "
        f"{lead.decoder} decoding."
    )
    page.figure(name, {"curves": drawn}, caption)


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
        sentences.append(f"fcc designed {counted(origins['designed'], 'code')} for it.")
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
