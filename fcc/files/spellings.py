"""Codewords that are not written in bits: ±1 symbols, and numbers as firmware has them."""

import re
from collections.abc import Sequence

from fcc.codes.limits import MAX_LINEAR_LENGTH
from fcc.files.formats.bare_rows import MARKED_NUMBER
from fcc.files.formats.tables import Record, Row, plain_number

_SIGNS = {"1": "0", "+1": "0", "+": "0", "-1": "1", "-": "1"}


def without_signs(rows: Sequence[Row]) -> list[Row] | None:
    """The rows in bits, if they are in BPSK symbols, where 0 is sent as +1."""
    converted = []
    for place, cells in rows:
        signs = list(cells[0]) if len(cells) == 1 and not cells[0].strip("+-") else cells
        bits = [_SIGNS.get(sign) or _SIGNS.get(plain_number(sign), "") for sign in signs]
        if not all(bits):
            return None
        converted.append(Row(place, bits))
    return converted if any("1" in row.cells for row in converted) else None


def from_numbers(
    records: Sequence[Record], n: int | None, may_be_decimal: bool
) -> tuple[list[Record], str, bool] | None:
    """If the codewords are numbers: records in bits, the notation, and whether n was a guess."""
    cells = [record.fields.get("codeword", "") for record in records]
    marked = [MARKED_NUMBER.fullmatch(cell) for cell in cells]
    unlike_bits = sum(bool(cell.strip("01")) for cell in cells)
    if any(marked) and all(found or cell == "0" for found, cell in zip(marked, cells, strict=True)):
        notation = "binary literals" if all(m["bits"] for m in marked if m) else "hexadecimal"
        numbers = [_value(found) if found else 0 for found in marked]
        shown = {_length(found) for found in marked if found}
        stated = shown.pop() if len(shown) == 1 else None
    elif 2 * unlike_bits < len(cells):  # A few odd cells are typos.
        return None
    elif re.search("(?i)[a-f]", "".join(cells)) and all(
        re.fullmatch(f"(?i)[0-9a-f]{{{len(cells[0])}}}", cell) for cell in cells
    ):
        notation, numbers, stated = "hexadecimal", [int(cell or "0", 16) for cell in cells], None
    elif may_be_decimal and all(re.fullmatch("0|[1-9][0-9]{0,19}", cell) for cell in cells):
        notation, numbers, stated = "decimal", list(map(int, cells)), None
    else:
        return None
    length = n or stated or min(max(max(numbers).bit_length(), 1), MAX_LINEAR_LENGTH)
    for record, cell, number in zip(records, cells, numbers, strict=True):
        if number >> length:
            cure = "Give a greater --n." if length < MAX_LINEAR_LENGTH else "That is the limit."
            raise record.error(f"the codeword {cell} does not fit in {length} bits. {cure}")
    in_bits = [
        Record(record.place, record.fields | {"codeword": f"{number:0{length}b}"})
        for record, number in zip(records, numbers, strict=True)
    ]
    return in_bits, notation, not (n or stated)


def _value(found: re.Match[str]) -> int:
    if found["bits"]:
        return int("0" + found["bits"].replace("_", ""), 2)
    return int((found["hex"] or found["late"]).replace("_", ""), 16)


def _length(found: re.Match[str]) -> int | None:
    """Where the notation shows it. Whole bytes of binary digits may be padding."""
    if width := found["width"] or found["size"]:
        return int(width)
    digits = len((found["bits"] or "").replace("_", ""))
    return digits if digits % 8 else None
