"""Codebook files."""

import json
import os
from pathlib import Path

from fcc.codes.code import Code
from fcc.codes.limits import MAX_MESSAGE_BITS
from fcc.errors import InputError
from fcc.files.bare import Row
from fcc.files.layouts import read_records
from fcc.files.records import (
    Record,
    bit_strings,
    check_distinct,
    in_message_order,
    joined_bits,
    naming,
    plain_number,
)


def read_codes(path: str | os.PathLike[str]) -> list[Code]:
    """Read the codes in a file. docs/files.md lists the layouts.

    A code with no name of its own takes the file's.
    """
    file = Path(path)
    with naming(file):
        by_name: dict[str, list[Record]] = {}
        for record in read_records(file, "codeword", _from_bare_rows):
            name = record.fields.get("name", os.fsencode(file.stem).decode(errors="replace"))
            if not name:
                raise record.error("the name is missing. Give it on every row.")
            by_name.setdefault(name.encode(errors="replace").decode(), []).append(record)
        return [Code(_codewords(records), name) for name, records in by_name.items()]


def codebook_text(code: Code, suffix: str) -> str:
    """A file that `read_codes` reads, in the layout that its suffix suggests."""
    if suffix.lower() == ".json":
        return json.dumps({"codewords": code.codewords}, indent=2) + "\n"
    delimiter = {".csv": ",", ".tsv": "\t"}.get(suffix.lower())
    if delimiter is None:
        return "".join(f"{word}\n" for word in code.codewords)
    rows = (f"{m:0{code.k}b}{delimiter}{word}\n" for m, word in enumerate(code.codewords))
    return f"message{delimiter}codeword\n" + "".join(rows)


def _from_bare_rows(rows: list[Row]) -> list[Record]:
    cells = [plain_number(cell) for row in rows for cell in row.cells]
    single_bits = sum(len(cell) == 1 for cell in cells)
    if 1 < len(rows) < len(cells) and single_bits > 0.75 * len(cells):
        return [Record(row.place, {"codeword": joined_bits(*row)}) for row in rows]
    if all(len(row.cells) == 2 and 1 << len(row.cells[0]) == len(rows) for row in rows):
        raise InputError(
            f"{rows[0].place}: the first column looks like the messages, but the second could be "
            "parities or codewords. Add the header 'message parity' or 'message codeword'."
        )
    return [Record(row.place, {"codeword": cell}) for row in rows for cell in row.cells]


def _codewords(records: list[Record]) -> list[str]:
    fields = records[0].fields
    if "message" in fields:
        records = in_message_order(records)
    if "message" in fields and "parity" in fields:
        parities = bit_strings(records, "parity")
        words = [r.fields["message"] + parity for r, parity in zip(records, parities, strict=True)]
        if "codeword" in fields:
            for record, word, given in zip(
                records, words, bit_strings(records, "codeword"), strict=True
            ):
                if word != given:
                    raise record.error(
                        f"the codeword {given} is not message and parity, {word}. Correct one."
                    )
    elif "codeword" in fields:
        words = bit_strings(records, "codeword")
    else:
        raise records[0].error(
            "there is no codeword. Give a codeword column, or message and parity."
        )
    check_distinct(records, words, "codeword")
    k = _message_bits(records, words)
    if "message" not in fields and len({word[:k] for word in words}) == len(words):
        return sorted(words)
    return words


def _message_bits(records: list[Record], words: list[str]) -> int:
    k = (len(words) - 1).bit_length()
    if 1 <= k <= MAX_MESSAGE_BITS and len(words) == 1 << k:
        return k
    starts = {word[:k] for word in words}
    missing = [m for m in (f"{i:0{k}b}" for i in range(min(1 << k, 4096))) if m not in starts]
    hint = f" The message {missing[0]} seems to be missing." if k and len(missing) == 1 else ""
    raise records[-1].error(
        f"the code ends with a count of {len(words):,} codewords.{hint} Give one for each message: "
        f"2, 4, 8, … up to the limit of {1 << MAX_MESSAGE_BITS:,}."
    )
