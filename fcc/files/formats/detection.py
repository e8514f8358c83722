"""The one reader: it gives a file to the format that has the surest claim on it."""

from pathlib import Path

from fcc.errors import InputError
from fcc.files.formats import (
    abc_truth,
    alist,
    arrays,
    blif,
    delimited,
    json_tables,
    large_matrices,
    matrix_market,
    pla,
    scripts,
    spreadsheets,
    truth_columns,
)
from fcc.files.formats.sources import Source
from fcc.files.formats.tables import Block
from fcc.files.formats.text import read_bytes


def read_blocks(path: Path, entry: str, q: int) -> list[Block]:
    """The tables in a file of `entry`s. Only the caller knows what rows with no header mean."""
    blocks = _blocks(Source(read_bytes(path), path, entry, q))
    if not any(block.has_cells or block.name or block.fault for block in blocks):
        raise InputError(
            f"It holds no {entry}s. Give one a line, or a table with a {entry} column."
        )
    return blocks


def _blocks(source: Source) -> list[Block]:
    by_evidence = sorted(_FORMATS, key=lambda each: each.evidence)
    return next(each for each in by_evidence if each.accepts(source)).read(source)


_FORMATS = (
    abc_truth.FORMAT,
    alist.FORMAT,
    arrays.MAT,
    arrays.NPY,
    arrays.NPZ,
    blif.FORMAT,
    delimited.FORMAT,
    json_tables.FORMAT,
    large_matrices.FORMAT,
    matrix_market.FORMAT,
    pla.FORMAT,
    scripts.FORMAT,
    spreadsheets.workbooks_of(_blocks),
    truth_columns.FORMAT,
)
