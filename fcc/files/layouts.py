"""The one reader: it tells the layouts apart and gives records."""

from collections.abc import Callable
from pathlib import Path

from fcc.errors import InputError
from fcc.files.bare import Row, bare_rows, blank_out_comments, content_lines
from fcc.files.headed import headed_records
from fcc.files.json_layouts import json_records
from fcc.files.records import Record
from fcc.files.text import read_text


def read_records(
    path: Path, field: str, from_bare_rows: Callable[[list[Row]], list[Record]]
) -> list[Record]:
    """Read a file of `field`s. Only the caller knows what rows with no header mean."""
    text = blank_out_comments(read_text(path))
    records = json_records(text, field)
    if records is None:
        lines = content_lines(text)
        records = headed_records(lines)
        if records is None and (rows := bare_rows(lines)):
            records = from_bare_rows(rows)
    if not records:
        raise InputError(
            f"It holds no {field}s. Give one a line, or a table with a {field} column."
        )
    return records
