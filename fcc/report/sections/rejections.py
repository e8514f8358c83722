"""Decoders that reject: what each lets through, what it throws away, and its worst channel."""

from typing import Any

import polars as pl

from fcc.codes.families import usual_decoder
from fcc.decoding.decoder import decoder_named
from fcc.errors import counted
from fcc.output.escaping import for_terminal
from fcc.rates import RATES
from fcc.report.charts.rejections import rejections_chart
from fcc.report.data.points import rejects
from fcc.report.data.rejections import RECEIVER_RATES, Comparison, Receiver, compare_receivers
from fcc.report.data.studies import Study
from fcc.report.output.page import Page, Panel, aside, label_of, unbroken
from fcc.report.vocabulary import channel_in_words, level_in_words, listed, measured
from fcc.store.ranking import Measured

_MOST_ROWS, _MOST_CODES_DRAWN, _MOST_NAMED = 60, 11, 4


def write_rejections(page: Page, study: Study, name: str) -> None:
    """For a study on one channel."""
    if not (found := compare_receivers(study)):
        return
    page.write(
        f"**What gets past a decoder that rejects, on {channel_in_words(study.channels[0])}?**"
        " A receiver that rejects more frames errs less, so neither rate alone picks a winner."
    )
    shown = _shown(found)
    rows = [
        [
            *_named(study, each, " ★" * (each in found.front)),
            *map(rate_cell, (each.wrong, each.rejected, each.wrong_data)),
        ]
        for each in shown
    ]
    caption = (
        f"Shares of all frames or bits sent, at {study.at(found.level)}. ★ marks the front of the "
        "first two rates: no other row is as good in both and better in one."
    )
    if len(shown) < len(found.receivers):
        caption += f" The view `rates` has {len(found.receivers) - len(shown):,} more."
    header = ["Code", "Decoder", *RECEIVER_RATES.values()]
    page.table(f"{name}-rejections", header, "llrrr", rows, caption)
    write_rejections_chart(page, study, found, f"{name}-rejections")
    _write_worst(page, study, name, shown)


def about_front(study: Study, found: Comparison, name: str) -> str:
    """A sentence for the first screen."""
    if not found.front:
        return f"The decoders that reject have only bounds (@tbl-{name}-rejections)."
    decoders: dict[str, list[str]] = {}
    for each in found.front:
        decoders.setdefault(label_of(each.code), []).append(each.decoder)
    codes = [f"{label} under {listed(own)}" for label, own in decoders.items()]
    others = [counted(len(codes) - _MOST_NAMED, "more code")] if len(codes) > _MOST_NAMED else []
    return (
        f"Where frames may be rejected, at {study.at(found.level)} nothing beats these in both "
        f"wrong decisions and rejected frames: {'; '.join([*codes[:_MOST_NAMED], *others])} "
        f"(@tbl-{name}-rejections).{_about_data(found)}"
    )


def _about_data(found: Comparison) -> str:
    """What the front costs in wrong data, where a receiver off it surely has less."""
    least_on_front = min(each.wrong_data.low for each in found.front)
    is_beaten = any(each.wrong_data.high < least_on_front for each in found.receivers)
    return " Other rows of that table let less wrong data through." if is_beaten else ""


def about_guessing(study: Study) -> str:
    """Names the codes that are normally used to reject frames, but have rates only as guessers."""
    if not study.channels or study.channels[0] == "bec":  # No decoder rejects erasures.
        return ""
    rejecting = study.rates.filter(rejects())
    guessing = study.evaluated.join(rejecting, "code_id", how="anti", maintain_order="left")
    uses = [
        f"{label_of(code)} with `--decoder {usual}`"
        for code in guessing.to_dicts()
        if (usual := usual_decoder(code["name"]))
    ]
    if not uses:
        return ""
    return (
        "These decoders must guess at every frame, which is unfair to a code whose receiver "
        f"would reject some. Also ingest {listed(uses[:_MOST_NAMED])}."
    )


def write_rejections_chart(page: Page, study: Study, found: Comparison, name: str) -> None:
    drawable = [each for each in _shown(found) if each.is_known]
    places = {_label(study, each): study.places[each.code["code_id"]] for each in drawable}
    labels = dict(list(places.items())[:_MOST_CODES_DRAWN])
    points = pl.DataFrame(
        {
            "label": _label(study, each),
            "code_id": str(each.code["code_id"]),
            "decoder": each.decoder,
            "radius": str(decoder_named(each.decoder).radius).replace("None", ""),
            "wrong": each.wrong.value,
            "rejected": each.rejected.value,
            "is_on_front": each in found.front,
        }
        for each in drawable
        if _label(study, each) in labels
    )
    caption = (
        f"Each code at {study.at(found.level)}, with the radius beside each decoder that rejects. "
        "Down and to the left is better, and the line joins the front."
    )
    if len(points) < len(found.receivers):
        caption += f" It draws {len(points):,} of {len(found.receivers):,} points."
    if labels:
        page.figure(name, {"front": Panel(rejections_chart(points, labels), points)}, caption)


def _shown(found: Comparison) -> list[Receiver]:
    """All, or as many as fit with the front first."""
    kept = sorted(found.receivers, key=lambda each: each not in found.front)[:_MOST_ROWS]
    return [each for each in found.receivers if each in kept]


def _label(study: Study, receiver: Receiver) -> str:
    bits = counted(receiver.code["n"] - study.k, "parity bit")
    return for_terminal(f"{receiver.code['label']}, {bits}")


def _named(study: Study, receiver: Receiver, mark: str = "") -> list[str]:
    bits = counted(receiver.code["n"] - study.k, "parity bit")
    return [label_of(receiver.code) + aside(bits), unbroken(receiver.decoder + mark)]


def rate_cell(rate: Measured) -> str:
    return unbroken(measured(*rate)) if rate.is_known else measured(*rate)


def _write_worst(page: Page, study: Study, name: str, receivers: list[Receiver]) -> None:
    channel = study.channels[0]
    worst = {
        (row["code_id"], row["decoder"], row["rate"]): row
        for row in study.worst_rates.filter(channel=channel).to_dicts()
    }
    rates = {} if study.is_identity else {"func_ber": "Wrong decisions, at worst"}
    rates |= {"fer": "Wrong messages, at worst"}
    rates |= {} if channel == "z" else {"fer_of_pure_noise": "Wrong messages, from pure noise"}
    rows = [
        [
            *_named(study, each),
            *(_worst_cell(worst.get((each.code["code_id"], each.decoder, r))) for r in rates),
        ]
        for each in receivers
        if decoder_named(each.decoder).rejects
    ]
    caption = "The greatest undetected rates, as the chance p of a flip runs up to 1/2."
    if channel != "z":
        caption += (
            " At 1/2 a frame is pure noise. A code with $r$ parity bits then accepts $2^{-r}$ of "
            "the frames if it only detects, and more if it also corrects."
        )
    if rows:
        header = ["Code", "Decoder", *rates.values()]
        page.table(f"{name}-worst", header, "ll" + "r" * len(rates), rows, caption)


def _worst_cell(row: dict[str, Any] | None) -> str:
    if row is None:
        return "not known"
    cell = rate_cell(Measured(row["low"], row["low"], row["high"], True))
    at, last = (level_in_words(float(f"{row[p]:.2g}"), False) for p in ("p", "greatest_p"))
    if row["greatest_p"] < 0.5:
        return "not known" + aside(f"{cell} up to {last}")
    if row["high"] > 1.01 * row["low"]:
        return rate_cell(Measured(row["low"], row["low"], row["high"], False))
    return cell + aside(f"at {at}" if row["high"] and row["rate"] in RATES else "")
