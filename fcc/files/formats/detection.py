"""The one reader: it tells formats and layouts apart by their content, and gives tables."""

import re
from pathlib import Path

from fcc.errors import InputError, quoted
from fcc.files.formats import arrays
from fcc.files.formats.alist import alist_block
from fcc.files.formats.bare_rows import blank_out_comments, content_lines
from fcc.files.formats.consoles import check_stated_sizes, plain_matrices
from fcc.files.formats.delimited import headed_records
from fcc.files.formats.error_cells import refuse_error_cells
from fcc.files.formats.json_tables import json_blocks
from fcc.files.formats.large_matrices import large_block
from fcc.files.formats.latex import from_latex
from fcc.files.formats.logic_synthesis import abc_block, is_pla, pla_block
from fcc.files.formats.matrix_market import BANNER, market_block
from fcc.files.formats.names import PARITIES, kind_of
from fcc.files.formats.scripts import named_blocks
from fcc.files.formats.spreadsheets import Sheet, read_sheets
from fcc.files.formats.tables import Block
from fcc.files.formats.text import as_text, read_bytes
from fcc.files.formats.truth_columns import truth_block


def read_blocks(path: Path, field: str, q: int) -> list[Block]:
    """The tables in a file of `field`s. Only the caller knows what rows with no header mean."""
    raw = read_bytes(path)
    if raw.startswith(b"\x93NUMPY"):
        named = re.search(rb"\} +# (parities|generator)\n", raw[:256])  # as `design` writes it
        blocks = arrays.npy_blocks({named[1].decode() if named else "": raw})
    elif re.match(rb"MATLAB \d\.\d MAT-file", raw) or (
        path.suffix == ".mat" and raw[1:4] == bytes(3)
    ):
        blocks = arrays.mat_blocks(raw)
    elif raw.startswith(b"PK\x03\x04"):
        blocks = _zipped_blocks(raw, field, q)
    else:
        blocks = _text_blocks(as_text(raw, path), field, q, path.suffix.lower())
    if not any(block.has_cells or block.name or block.fault for block in blocks):
        raise InputError(
            f"It holds no {field}s. Give one a line, or a table with a {field} column."
        )
    return blocks


def _zipped_blocks(raw: bytes, field: str, q: int) -> list[Block]:
    with arrays.reading_as("a spreadsheet or a NumPy archive"):
        members = arrays.unzipped(raw)
    if {"format.npy", "shape.npy", "data.npy"} <= members.keys():
        return arrays.sparse_blocks(raw)
    if all(name.endswith(".npy") for name in members):
        return arrays.npy_blocks(members)
    return [
        block for sheet in read_sheets(raw, members) for block in _sheet_blocks(sheet, field, q)
    ]


def _sheet_blocks(sheet: Sheet, field: str, q: int) -> list[Block]:
    fault = sheet.fault
    try:
        blocks = _text_blocks(sheet.text, field, q, suffix="")
    except InputError as error:
        blocks, fault = [], fault or f"sheet {quoted(sheet.name)}: {error}"
    if not blocks and (fault or sheet.text.strip()):
        blocks = [Block("", left_out=["its text"])]
    return [
        block._replace(
            name=block.name or sheet.name, sheet=sheet.name, is_hidden=sheet.is_hidden, fault=fault
        )
        for block in blocks
    ]


def _text_blocks(text: str, field: str, q: int, suffix: str) -> list[Block]:
    refuse_error_cells(text)
    plain = blank_out_comments(text)
    if field == "codeword" and (large := large_block(plain)):
        return [large]
    if (blocks := json_blocks(plain, field, q)) is not None:
        above = re.split(r"(?m)^\s*[\[{]", text)[0]
        headings = named_blocks(blank_out_comments(plain_matrices(above)))
        heading = headings[-1].name if headings else ""
        return [block._replace(name=block.name or heading) for block in blocks]
    lines = content_lines(plain)
    if banner := BANNER.search(text):
        titles = len(content_lines(blank_out_comments(text[: banner.start()])))
        return [market_block(banner, lines[titles:])]
    if field == "value" and is_pla(lines):
        return [pla_block(lines)]
    if field == "value" and suffix == ".truth":
        return [abc_block(lines)]
    if field == "codeword" and (matrix := alist_block(lines, suffix == ".alist")):
        return [matrix]

    text = from_latex(text, is_truth_table=field == "value")
    lines = content_lines(blank_out_comments(text))
    if field == "value" and (table := truth_block(lines)):
        return [table]
    if field == "codeword" and (records := headed_records(lines, q)) is not None:
        return [Block("", records=records)]
    blocks = named_blocks(blank_out_comments(plain_matrices(text)))
    check_stated_sizes(text, blocks)
    stated = dict(re.findall(r"(?m)^#define FCC_CODE_([KN]) (\d{1,5})$", text))
    if "N" in stated:  # as `design` writes it
        n, k = int(stated["N"]), int(stated.get("K", 0))
        blocks = [_with_length(b, n - k * (kind_of(b.name) == PARITIES)) for b in blocks]
    return blocks


def _with_length(block: Block, n: int) -> Block:
    rows = [
        row._replace(cells=[c.replace("0x", f"{n}#h") for c in row.cells]) for row in block.rows
    ]
    return block._replace(rows=rows)
