"""Codebooks with a header row: CSV, TSV, or columns split by spaces."""

import csv
import re
from collections.abc import Iterator

from fcc.errors import InputError
from fcc.files.formats.bare_rows import Line, looks_like_data
from fcc.files.formats.sources import Evidence, Source, by_parsing
from fcc.files.formats.tables import Block, Record, column_name, joined_bits

DELIMITERS = (",", ";", "\t", "|", " ")
MAX_TITLE_LINES = 1000
_CONTENT = {"codeword", "codewords", "parity"}
KNOWN_COLUMN = re.compile(r"name|message|parity|codewords?|[up]\d{1,2}")


def _parse(source: Source) -> list[Block] | None:
    """The rows under the header."""
    lines = [] if source.holds_values else source.typeset_lines
    for position, line in enumerate(lines[:MAX_TITLE_LINES]):
        for delimiter in DELIMITERS:
            columns = _header(line, delimiter, lines[position + 1 : position + 2])
            if columns:
                records = _records(columns, lines[position + 1 :], delimiter, source.q)
                return [Block("", records=list(records))]
        if looks_like_data(line.text):
            break
    return None


def _header(line: Line, delimiter: str, below: list[Line]) -> list[str] | None:
    columns = [column_name(cell) for _, row in split_rows([line], delimiter) for cell in row]
    known = [column for column in columns if KNOWN_COLUMN.fullmatch(column)]
    if not any(column in _CONTENT or column[0] == "p" for column in known):
        return None
    if sorted(columns) in (["parity", "weight"], ["parity", "value"]):
        return columns
    if len(known) < len(columns) and delimiter == " ":
        return None  # A title may well have the word "parity" in it.
    if len(known) == 1 and not (below and looks_like_data(below[0].text)):
        next_is_header = below and any(_header(below[0], each, []) for each in DELIMITERS)
        if next_is_header or not below:
            return None
    if len(columns) == 1 and (delimiter != "," or columns == ["codewords"]):
        return None
    if repeated := {column for column in known if known.count(column) > 1}:
        raise InputError(f"{line.place}: the column {min(repeated)} is repeated. Keep one.")
    return columns


def split_rows(lines: list[Line], delimiter: str) -> Iterator[tuple[str, list[str]]]:
    texts = (line.text.expandtabs().strip() if delimiter == " " else line.text for line in lines)
    reader = csv.reader((text + "\n" for text in texts), delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for cells in reader:
            yield lines[start].place, [cell.strip() for cell in cells]
            start = reader.line_num
    except csv.Error:
        raise InputError(
            f"{lines[start].place}: a cell is too long. Close its quote, or give a codeword a line."
        ) from None


def _records(columns: list[str], lines: list[Line], delimiter: str, q: int) -> Iterator[Record]:
    if delimiter == "|":  # A Markdown table ends at its last row with a bar.
        lines = lines[
            : max(
                (i + 1 for i, line in enumerate(lines) if re.search(r"\||[01]{3}", line.text)),
                default=0,
            )
        ]
    for place, cells in split_rows(lines, delimiter):
        cells = [re.sub(r"^(\*\*|`|\$)([\w ]+)\1$", r"\2", cell) for cell in cells]
        if [column_name(cell) for cell in cells] == columns:
            continue
        if all(re.fullmatch(r":?-{2,}:?|:-:?|-:|-?|[-=+]{5,}", cell) for cell in cells):
            continue
        extra = [cell for cell in cells[len(columns) :] if cell]
        if extra and not extra[0].startswith(("#", "%", "//")):
            raise InputError(
                f"{place}: there are more cells than the header's {len(columns)}. "
                "Remove one, or put quotes around a cell that holds the separator."
            )
        yield from records_of_row(
            place, dict(zip(columns, cells + [""] * len(columns), strict=False)), q
        )


def records_of_row(place: str, row: dict[str, str], q: int) -> Iterator[Record]:
    """Join the columns u1, u2, … and p1, p2, …, and split a cell that holds a whole code."""
    fields = dict(row)
    for letter, field in (("u", "message"), ("p", "parity")):
        numbered = {int(name[1:]): name for name in row if re.fullmatch(rf"{letter}\d\d?", name)}
        if numbered:
            fields[field] = joined_bits(place, [row[numbered[i]] for i in sorted(numbered)], q)
    if "codewords" not in row:
        yield Record(place, fields)
        return
    for word in re.findall(r"[^\s,;{}]+", row["codewords"]) or [""]:
        yield Record(place, fields | {"codeword": word})


FORMAT = by_parsing(Evidence.HEADER, _parse)
