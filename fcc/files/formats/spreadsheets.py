"""Excel's and LibreOffice's files, with each sheet as tab-separated text."""

import csv
import io
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from fcc.errors import InputError, quoted
from fcc.files.formats.arrays import NPZ, cell_text, members_of, reading_as
from fcc.files.formats.error_cells import sheet_faults, stale_sheets
from fcc.files.formats.sources import Evidence, Format, Source
from fcc.files.formats.tables import Block

_MAX_CELLS = 1 << 22
STALE = (
    "The workbook asks to be recalculated, so the values stored for its formulas may be stale. "
    "Open it in a spreadsheet, and save it again."
)


class Sheet(NamedTuple):
    name: str
    text: str
    is_hidden: bool
    fault: str
    is_stale: bool


def workbooks_of(read_text: Callable[[Source], list[Block]]) -> Format:
    """Each sheet is read as a text file would be."""

    def accepts(source: Source) -> bool:
        return source.once(members_of) is not None and not NPZ.accepts(source)

    def sheet_blocks(source: Source, sheet: Sheet) -> list[Block]:
        fault, as_file = sheet.fault, Source(sheet.text.encode(), Path(), source.entry, source.q)
        try:
            blocks = read_text(as_file)
        except InputError as error:
            blocks, fault = [], fault or f"sheet {quoted(sheet.name)}: {error}"
        if not blocks and (fault or sheet.text.strip()):
            blocks = [Block("", left_out=["its text"])]
        return [
            block._replace(
                name=block.name or sheet.name,
                sheet=sheet.name,
                is_hidden=sheet.is_hidden,
                fault=fault,
                notices=[*block.notices, *[STALE] * sheet.is_stale],
            )
            for block in blocks
        ]

    def read(source: Source) -> list[Block]:
        members = source.once(members_of)
        sheets = read_sheets(source.raw, members or {})
        return [block for sheet in sheets for block in sheet_blocks(source, sheet)]

    return Format(Evidence.FIRST_BYTES, accepts, read)


def read_sheets(
    raw: bytes, members: Mapping[str, bytes], most_cells: int = _MAX_CELLS
) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    sheets = []
    with reading_as("a spreadsheet"):
        # The library sets aside room for every cell up to the last one that is used.
        if max(_xlsx_area(xml) + _ods_area(xml) for xml in members.values()) > most_cells:
            raise InputError(
                f"A sheet spans more than the limit of {most_cells:,} cells. "
                "Copy the table to a new file."
            )
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        faults, stale = sheet_faults(members), stale_sheets(members)
        for facts in workbook.sheets_metadata:
            name, is_hidden = facts.name, facts.visible != SheetVisibleEnum.Visible
            cells = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            out = io.StringIO()
            csv.writer(out, delimiter="\t", lineterminator="\n").writerows(
                [" ".join(cell_text(cell).split()) for cell in row] for row in cells
            )
            sheets.append(
                Sheet(name, out.getvalue(), is_hidden, faults.get(name, ""), name in stale)
            )
    return sheets


def _xlsx_area(xml: bytes) -> int:
    used = re.findall(rb"""<(?:\w+:)?c [^<>]*?\br=["']([A-Z]+)(\d+)["'][^<>]*(?<!/)>""", xml)
    columns = max((int(letters, 36) - 9 for letters, _ in used), default=0)  # a little too many
    return columns * max((int(row) for _, row in used), default=0)


def _ods_area(xml: bytes) -> int:
    def repeats(tag: bytes) -> int:
        return int(next(iter(re.findall(rb"""-repeated=["'](\d+)""", tag)), 1))

    row = column = height = width = 0
    for tag in re.findall(rb"<table:(?:covered-)?table(?:-row|-cell)?[ />][^<>]*", xml):
        if tag.startswith(b"<table:table-row"):
            row, column = row + repeats(tag), 0
        elif b"-cell" in tag[:28]:
            column += repeats(tag)
            if b"value" in tag:
                height, width = max(height, row), max(width, column)
        else:
            row = 0
    return height * width
