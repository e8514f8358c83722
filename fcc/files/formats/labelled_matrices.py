"""A matrix as R and pandas print or save it: its columns numbered, and perhaps its rows."""

import re

from fcc.errors import InputError

_CELL = re.compile(r'\[,?\d+,?\]|[^\s,;"|\\]+')
_COLUMN_LABEL = re.compile(r"(?:\[,|[VX]\.?)?(\d{1,5})\]?")
_ELLIPSES = ("...", "..")
_LEAST_COLUMNS = 3  # The labels 0 1 could be a row.


def without_labels(text: str, q: int) -> str:
    """Line numbers stay as they are."""
    if not re.search(r'(?m)^[\s,;"|]*(?:\[,|[VX]\.?)?[01]\]?[\s,;"|]+(?:\[,|[VX]\.?)?[12]\b', text):
        return text
    lines, following, width = text.split("\n"), None, 0
    expected_label: int | None = None
    for number, line in enumerate(lines):
        cells = _CELL.findall(line)
        below = _CELL.findall(lines[number + 1]) if number + 1 < len(lines) else []
        if labels := _column_labels(cells, below, following, q):
            is_further_slice = labels[0] == following
            lines[number] = f"Columns {labels[0]}" if is_further_slice else ""
            following, width, expected_label = labels[-1] + 1, len(labels), None
        elif width and any(cell in _ELLIPSES for cell in cells):
            raise _left_out(number)
        elif (
            width
            and len(cells) == width + 1
            and (label := re.fullmatch(r"\[?(\d+),?\]?", cells[0]))
        ):
            is_in_order = int(label[1]) in ((0, 1) if expected_label is None else (expected_label,))
            if not is_in_order:
                raise InputError(
                    f"line {number + 1}: the rows' labels are out of order, so either order may be "
                    "meant. Sort them, or save the table without its index."
                )
            lines[number], expected_label = " ".join(cells[1:]), int(label[1]) + 1
        elif re.fullmatch(r"\s*\[\d+ rows x \d+ columns\]\s*", line):
            lines[number] = ""
        elif cells and len(cells) != width:
            width = 0
        if _ELLIPSES[0] in cells and _column_labels(cells[: cells.index("...")], [], following, q):
            raise _left_out(number)
    return "\n".join(lines)


def _column_labels(cells: list[str], below: list[str], following: int | None, q: int) -> list[int]:
    """The numbers, if the cells count columns. A wide matrix comes in slices."""
    found = [_COLUMN_LABEL.fullmatch(cell) for cell in cells]
    numbers = [int(each[1]) for each in found if each]
    if not numbers or len(numbers) < len(cells) or numbers[0] not in (0, 1, following):
        return []
    if numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return []
    is_marked = not cells[0].isdigit()
    has_index = len(below) == len(cells) + 1
    is_long = len(cells) >= _LEAST_COLUMNS or (numbers[0] == following and has_index)
    is_no_row = numbers[-1] >= q and all(cell in ("0", "1", "0.0", "1.0") for cell in below)
    return numbers if is_marked or (is_long and (has_index or is_no_row)) else []


def _left_out(number: int) -> InputError:
    return InputError(
        f"line {number + 1}: entries are left out with '...'. Save the table with to_csv."
    )
