"""Cells whose value is not known: a spreadsheet's errors, and formulas that were never computed.

python-calamine reads both as blank, so they are looked for in the file's own XML.
"""

import posixpath
import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, fromstring

from fcc.errors import InputError, quoted

# In English, German, French and Spanish, and LibreOffice's own.
_ERROR = r"#(?:N/A|NV|N/D|DIV/0!|¡?[A-Z_]{3,12}!|¿?(?:NAME|NOM|NOMBRE)\?|#{4,}(?=[,;\t]))|Err:5\d\d"
_ERROR_CELL = re.compile(rf'(?:^|(?<=[\s,;|"\[]))(?:{_ERROR})(?=$|[\s,;|"\]])')
_COMMENT = re.compile(rf"(?:^|\s)(?:(?!{_ERROR})#|%|//).*")
_ERROR_CURE = "Correct the cell, or remove its row."
_FORMULA = "has a formula with no stored value. Open the file in a spreadsheet, and save it again."


def refuse_error_cells(text: str) -> None:
    """In a sheet that was saved as text, where one would pass for a comment."""
    if not re.search(_ERROR, text):
        return
    for number, line in enumerate(text.split("\n"), 1):
        if found := _ERROR_CELL.search(_COMMENT.sub("", line)):
            raise InputError(f"line {number}: a cell has the error {found[0]}. {_ERROR_CURE}")


def stale_sheets(members: Mapping[str, bytes]) -> set[str]:
    """Those with formulas, in a workbook that asks to be recalculated when it is opened."""
    if "xl/workbook.xml" not in members or not _awaits_computing(members):
        return set()
    return {name for name, xml in _xlsx_sheets(members) if re.search(rb"<(\w+:)?f[ >]", xml)}


def sheet_faults(members: Mapping[str, bytes]) -> dict[str, str]:
    """For each sheet that has such a cell, the complaint about its first."""
    faults: dict[str, str] = {}
    found = (
        _ods_faults(members["content.xml"]) if "content.xml" in members else _xlsx_faults(members)
    )
    for sheet, cell, error in found:
        what = _FORMULA if error is None else f"has the error {error[:20]}. {_ERROR_CURE}"
        faults.setdefault(sheet, f"{cell} of the sheet {quoted(sheet)} {what}")
    return faults


Fault = tuple[str, str, str | None]  # the sheet, the cell, and its error if it is not a formula


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _awaits_computing(members: Mapping[str, bytes]) -> bool:
    settings = fromstring(members["xl/workbook.xml"]).find("{*}calcPr")
    return settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")


def _xlsx_sheets(members: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    links = fromstring(members["xl/_rels/workbook.xml.rels"])
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in map(_attributes, fromstring(members["xl/workbook.xml"]).iterfind(".//{*}sheet")):
        path = posixpath.normpath(posixpath.join("/xl", targets[sheet["id"]])).lstrip("/")
        yield sheet["name"], members[path]


def _xlsx_faults(members: Mapping[str, bytes]) -> Iterator[Fault]:
    if "xl/workbook.xml" not in members:
        raise InputError("fcc cannot see error cells in this kind of workbook. Save it as .xlsx.")
    # XlsxWriter stores 0 for every formula, and asks the spreadsheet to compute them on opening.
    awaits_computing = _awaits_computing(members)
    for name, xml in _xlsx_sheets(members):
        cells = list(fromstring(xml).iterfind(".//{*}c"))
        results = {cell.findtext("{*}v") for cell in cells if cell.find("{*}f") is not None}
        has_placeholders = awaits_computing and results == {"0"}
        for cell in cells:
            value, place = cell.findtext("{*}v"), f"Cell {cell.get('r', '?')}"
            is_empty_text = cell.get("t") in ("str", "inlineStr") and len(cell) > 1
            if cell.get("t") == "e":
                yield name, place, value or "#N/A"
            elif cell.find("{*}f") is not None and (
                has_placeholders or not (value or is_empty_text)
            ):
                yield name, place, None


def _ods_faults(content: bytes) -> Iterator[Fault]:
    for sheet in fromstring(content).iterfind(".//{*}table"):
        name, number = _attributes(sheet).get("name", ""), 1
        for row in sheet.iterfind(".//{*}table-row"):
            for cell in row:
                facts, text = _attributes(cell), "".join(cell.itertext()).strip()
                is_formula = "formula" in facts
                if "error" in cell.attrib.values() or (is_formula and re.fullmatch(_ERROR, text)):
                    yield name, f"Row {number}", text or "#N/A"
                elif is_formula and "value-type" not in facts and not len(cell):
                    yield name, f"Row {number}", None
            number += int(_attributes(row).get("number-rows-repeated", 1))
