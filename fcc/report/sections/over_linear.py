"""A code over a linear code, beside that linear code alone."""

from typing import Any

import polars as pl

from fcc.errors import counted
from fcc.output.escaping import for_markdown
from fcc.report.data.points import measured_rates
from fcc.report.data.rejections import RECEIVER_RATES, usual_level
from fcc.report.data.studies import Study
from fcc.report.output.page import Page, label_of, unbroken
from fcc.report.sections.rejections import rate_cell
from fcc.report.vocabulary import channel_in_words, in_order

_MOST_CODES = 4


def write_beside_linear(page: Page, study: Study, name: str) -> None:
    """For a study on one channel."""
    codes = study.rated.filter(pl.col("linear_code").is_not_null()).head(_MOST_CODES)
    for place, code in enumerate(codes.to_dicts(), 1):
        _write_pair(page, study, f"{name}-beside-{place}", code)


def _write_pair(page: Page, study: Study, name: str, code: dict[str, Any]) -> None:
    linear, rates = for_markdown(code["linear_code"]), study.points.rates
    bits = counted(len(code["parities"].split(" ")[0]), "more bit")
    own, alone = (
        rates.filter(pl.col("code_id").eq_missing(code[key]))
        for key in ("code_id", "linear_part_id")
    )
    shared = own.join(alone, ["decoder", "level"], how="semi")
    question = (
        f"**What is gained on {linear} with {bits}, on {channel_in_words(study.channels[0])}?**"
    )
    if shared.is_empty():
        page.write(f"{question} The store has no rates of that linear code alone to compare with.")
        return
    level = usual_level(shared, study.has_snr)
    rows = [
        [unbroken(decoder), label, *_cells(each.filter(decoder=decoder, level=level))]
        for decoder in in_order(shared.filter(level=level)["decoder"].unique())
        for label, each in (("alone", alone), (f"with {bits}", own))
    ]
    page.write(question)
    caption = (
        f"{label_of(code)} beside its linear code alone, at {study.at(level)}. Each rate is a "
        "share of all frames or bits sent."
    )
    page.table(name, ["Decoder", "Linear code", *RECEIVER_RATES.values()], "llrrr", rows, caption)


def _cells(point: pl.DataFrame) -> list[str]:
    return [rate_cell(measured_rates(point, rate)[0]) for rate in RECEIVER_RATES]
