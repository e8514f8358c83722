"""The one reader: it tells formats and layouts apart by their content, and gives tables."""

import re
from pathlib import Path

from fcc.errors import InputError
from fcc.files.formats import arrays
from fcc.files.formats.alist import alist_block
from fcc.files.formats.bare_rows import blank_out_comments, content_lines
from fcc.files.formats.delimited import headed_records
from fcc.files.formats.json_tables import json_blocks
from fcc.files.formats.latex import from_latex
from fcc.files.formats.scripts import named_blocks, with_headings_as_names
from fcc.files.formats.spreadsheets import sheet_texts
from fcc.files.formats.tables import Block
from fcc.files.formats.text import as_text, read_bytes


def read_blocks(path: Path, field: str, q: int) -> list[Block]:
    """The tables in a file of `field`s. Only the caller knows what rows with no header mean."""
    raw = read_bytes(path)
    if raw.startswith(b"\x93NUMPY"):
        blocks = arrays.npy_blocks({"": raw})
    elif re.match(rb"MATLAB \d\.\d MAT-file", raw) or (
        path.suffix == ".mat" and raw[1:4] == bytes(3)
    ):
        blocks = arrays.mat_blocks(raw)
    elif raw.startswith(b"PK\x03\x04"):
        blocks = _zipped_blocks(raw, field, q)
    else:
        blocks = _text_blocks(as_text(raw, path), field, q, path.suffix.lower() == ".alist")
    if not any(block.rows or block.records or block.name for block in blocks):
        raise InputError(
            f"It holds no {field}s. Give one a line, or a table with a {field} column."
        )
    return blocks


def _zipped_blocks(raw: bytes, field: str, q: int) -> list[Block]:
    with arrays.reading_as("a spreadsheet or a NumPy archive"):
        members = arrays.unzipped(raw)
    if all(name.endswith(".npy") for name in members):
        return arrays.npy_blocks(members)
    return [
        block._replace(name=block.name or sheet)
        for sheet, text in sheet_texts(raw, members).items()
        for block in _text_blocks(text, field, q, is_alist=False)
    ]


def _text_blocks(text: str, field: str, q: int, is_alist: bool) -> list[Block]:
    plain = blank_out_comments(text)
    if (blocks := json_blocks(plain, field, q)) is not None:
        heading = named_blocks(
            blank_out_comments(with_headings_as_names(re.split(r"(?m)^\s*[\[{]", text)[0]))
        )
        return [
            block._replace(name=block.name or "".join(b.name for b in heading[-1:]))
            for block in blocks
        ]
    lines = content_lines(plain)
    if field == "codeword" and (matrix := alist_block(lines, is_alist)):
        return [matrix]
    text = from_latex(text)
    if (records := headed_records(content_lines(blank_out_comments(text)), q)) is not None:
        return [Block("", records=records)]
    blocks = named_blocks(blank_out_comments(with_headings_as_names(text)))
    if stated := re.search(r"(?m)^#define FCC_CODE_N (\d{1,2})$", text):  # as `design` writes it
        blocks = [_with_length(block, stated[1]) for block in blocks]
    return blocks


def _with_length(block: Block, n: str) -> Block:
    rows = [
        row._replace(cells=[c.replace("0x", f"{n}#h") for c in row.cells]) for row in block.rows
    ]
    return block._replace(rows=rows)
