"""A study's record: its fields, its formula, and the parity that each value gets."""

import polars as pl

from fcc.codes.record_syntax import parse_fields
from fcc.codes.records import Record
from fcc.errors import counted
from fcc.output.escaping import for_markdown
from fcc.report.data.studies import Study
from fcc.report.output.page import Page, bits, label_of

_MOST_VALUES, _MOST_CODES = 32, 4


def write_record(page: Page, study: Study, name: str) -> None:
    if study.formula:
        page.write(f"The formula is {bits(for_markdown(study.formula))}.")
    if record := parse_fields(study.fields):
        _write_fields(page, record, name)
    by_value = study.codes.filter(pl.col("kind").is_in(["by-value", "over-linear"]))
    if not (codes := by_value.head(_MOST_CODES).to_dicts()) or not study.distinct_values:
        return
    columns = [[bits(p) if p else "none" for p in code["parities"].split(" ")] for code in codes]
    values = (str(value).replace("-", "−") for value in study.distinct_values)
    rows = list(zip(values, *columns, strict=True))
    caption = "The parity that follows the message, for each value of the function."
    for code in (code for code in codes if code["linear_code"]):
        linear = bits(for_markdown(code["linear_code"]))
        inverted = code["inverted_checks"]
        added = f", with {bits(inverted)} added" if "1" in inverted else ""
        caption += f" In {label_of(code)}, the checks of {linear} come before it{added}."
    if len(rows) > _MOST_VALUES:
        caption += f" The view `codes` has all {len(rows):,}."
    header = ["Value", *map(label_of, codes)]
    page.table(f"{name}-parities", header, "r" + "l" * len(codes), rows[:_MOST_VALUES], caption)


def write_recording(page: Page, study: Study, name: str) -> None:
    if facts := study.what_was_read:
        page.write(f"The recording has {counted(facts.rows, 'row')}: {facts.counts_in_words()}.")
        rows = [[bits(for_markdown(each)), facts.range_in_words(each)] for each in facts.ranges]
        caption = "The least and the greatest number that the recording has in each field."
        page.table(f"{name}-ranges", ["Field", "Range"], "lr", rows, caption)


def _write_fields(page: Page, record: Record, name: str) -> None:
    rows = [
        [
            bits(for_markdown(field.name)),
            for_markdown(field.type),
            field.bits_in_words,
            for_markdown(f"{field.numbers[0].range_in_words} {field.unit}".strip()),
        ]
        for field in record.fields
    ]
    message = record.can_message
    what = f"CAN message {for_markdown(message.name)}" if message else "record"
    caption = f"The {what}. The message's bits count from 0, and a field starts at its highest."
    page.table(f"{name}-fields", ["Field", "Type", "Bits", "Range"], "llrr", rows, caption)
