"""Truth-table files."""

import re
from pathlib import Path

from fcc.codes.function import numbered
from fcc.codes.limits import message_bits_for
from fcc.errors import InputError, quoted
from fcc.files.formats.bare_rows import ARROW, BAR
from fcc.files.formats.detection import read_blocks
from fcc.files.formats.tables import (
    Block,
    Record,
    Row,
    in_message_order,
    joined_bits,
    naming,
    plain_number,
    without_comment,
)

_WHOLE = re.compile(r"[+-]?\d{1,18}")
_NUMBER = re.compile(r"[+-]?\d*[.,]?\d+([eE][+-]?\d+)?")
_BOOLEANS = {"false": "0", "true": "1"}


def read_truth_table(path: Path, q: int = 2) -> tuple[int, ...]:
    """A function's value on each message. docs/files.md lists the layouts."""
    with naming(path):
        block = _chosen(read_blocks(path, "value", q))
        records = list(block.records) or _from_bare_rows(block, q)
        if "message" in records[0].fields:
            records = in_message_order(records, q)
        cells = [_cell(record) for record in records]
        numbers = [bool(_NUMBER.fullmatch(cell)) for cell in cells]
        if any(numbers) and not all(numbers):
            odd = numbers.index(False)
            raise records[odd].error(
                f"the value {quoted(cells[odd])} is not a number, but others are. "
                "Use numbers throughout, or words throughout."
            )
        message_bits_for(len(cells), f"values, the last on {records[-1].place}", q)
        return numbered(map(_label, cells))


def _label(cell: str) -> int | float | str:
    if _WHOLE.fullmatch(cell):
        return int(cell)
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else cell


def _cell(record: Record) -> str:
    cell = plain_number(without_comment(record.fields.get("value", "")).strip())
    if not cell:
        raise record.error("the value is missing. Give a value column, filled on every row.")
    return _BOOLEANS.get(cell.lower(), cell.replace("−", "-"))


def _chosen(blocks: list[Block]) -> Block:
    tables = [b for b in blocks if b.records or sum(len(row.cells) for row in b.rows) > 1]
    named = [
        b for b in tables if b.records or re.fullmatch("(?i)f|values?|(truth_?)?table", b.name)
    ]
    found = named or tables or [block for block in blocks if block.rows]
    if len(found) != 1:
        raise InputError(f"It holds {len(found)} tables. Give one, or name the one to read f.")
    return found[0]


def _from_bare_rows(block: Block, q: int) -> list[Record]:
    rows = [Row(place, [c for c in cells if c not in (ARROW, BAR)]) for place, cells in block.rows]
    rows = [row for row in rows if row.cells] or list(block.rows)
    widths = {len(row.cells) for row in rows}
    is_wrapped = block.is_list and not (
        widths == {2} or {q ** (w - 1) for w in widths} == {len(rows)}
    )
    if is_wrapped or len(rows) == 1 or all(len(row.cells) == 1 for row in rows):
        records = [Record(row.place, {"value": cell}) for row in rows for cell in row.cells]
        for record in records:
            if re.fullmatch("0[01]+", record.fields["value"]):
                raise record.error(
                    f"{quoted(record.fields['value'])} looks like a message, not a value. "
                    "Put each value beside its message, or under the header 'value'."
                )
        return records
    records = []
    for place, (*message, value) in rows:
        bits = message[0] if len(message) == 1 else joined_bits(place, message, q)
        records.append(Record(place, {"message": plain_number(bits), "value": value}))
    return records
