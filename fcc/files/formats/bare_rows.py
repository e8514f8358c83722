"""Text with no header: lists as papers print them, and matrices as NumPy and MATLAB save them."""

import re
from typing import NamedTuple

from fcc.files.formats.tables import Row, without_comment

_COMMENT = re.compile(r"^[ \t]*(#|%|//|```).*", re.MULTILINE)
BAR, ARROW = "|", "→"
# A number whose base is written on it, as `cells_of` gives it.
MARKED_NUMBER = re.compile(
    r"(?i)(?:0x|\$|(?P<width>\d{1,4})#h)(?P<hex>[0-9a-f][0-9a-f_]{0,640})u?l{0,2}u?"
    r"|(?P<late>[0-9a-f]{1,512})h|(?:0b|(?P<size>\d{1,4})#b)(?P<bits>[01_]{1,2560})u?l{0,2}"
)


class Line(NamedTuple):
    place: str
    text: str


def blank_out_comments(text: str) -> str:
    text = re.sub(
        r"(?<!\S)/\*(?:[^*/]|\*(?!/)|/(?!\*))*+\*/|^%\{ *\n(?:(?!%[{}]).*\n)*+%\}",
        lambda comment: "\n" * comment[0].count("\n"),
        text,
        flags=re.MULTILINE,
    )
    return _COMMENT.sub("", text)


def content_lines(text: str, first: int = 1) -> list[Line]:
    """The lines that are not blank, with their numbers in the file."""
    return [
        Line(f"line {number}", line)
        for number, line in enumerate(text.split("\n"), first)
        if not re.fullmatch(r'[\s,;"]*', line)
    ]


def looks_like_data(text: str) -> bool:
    """Tell data from a title. A codeword with a typo is still data, so that it gets reported.

    >>> [looks_like_data(text) for text in ("0O111", "Hamming (7,4)", "OR, k = 3, t = 1")]
    [True, False, False]
    """
    body = _without_decoration(text)
    if re.search(r"\b[01]{3,}[\s,;]+[01]{3,}\b", body):
        return True
    if re.fullmatch(r"(?i)(0x[0-9a-f]+u?l*|\W|\d|true|false)*+", body) and re.search(r"\w", body):
        return True
    if re.fullmatch(r"[\s,;]*+([+-][\s,;]*+){2,}+", body) and "+" in body:
        return not re.fullmatch(r"(\+-{3,})+\+", body.strip())  # the frame of a table
    cells = cells_of(body)
    if cells and all(MARKED_NUMBER.fullmatch(cell) and cell[0].isdigit() for cell in cells):
        return True
    if 3 <= sum(cell.lstrip("+-") in ("0", "1") for cell in cells) >= len(cells) - 1:
        return True
    digits, letters = len(re.findall(r"\d", body)), len(re.findall(r"[^\W\d]", body))
    return digits > 0 and digits >= letters and not re.search(r"[^\W\d]{3}|=", body)


def are_rows_alike(cells: list[str], below: list[str]) -> bool:
    """Whether cells that look like words could be a row in the notation of the cells below.

    >>> are_rows_alike(["ff", "ab"], ["1c", "21"]), are_rows_alike(["ff", "ab"], ["10", "21"])
    (True, False)
    """
    if not (cells and below):
        return False
    both = [*cells, *below]
    if all(map(MARKED_NUMBER.fullmatch, both)):
        return True
    is_hexadecimal = all(re.fullmatch(f"[0-9a-fA-F]{{{len(cells[0])}}}", cell) for cell in both)
    return is_hexadecimal and not "".join(below).isdigit()


def _first_row(lines: list[Line]) -> int:
    """A line is a title only if it cannot be a row in the notation of the lines below it."""

    def cells(some: list[Line]) -> list[str]:
        found = (cell for line in some for cell in cells_of(_without_decoration(line.text)))
        return [cell for cell in found if cell not in (BAR, ARROW)]

    last = max(len(lines) - 1, 0)
    start = next((i for i, line in enumerate(lines) if looks_like_data(line.text)), last)
    below, has_data = cells(lines[start:]) if start else [], start < last
    while start and are_rows_alike(above := cells(lines[start - 1 : start]), below):
        if len(above[0]) == 1 and is_header_of(len(lines) - start):
            break
        start, below, has_data = start - 1, above + below, True
    return start if has_data or (lines and looks_like_data(lines[-1].text)) else len(lines)


def is_header_of(rows: int) -> bool:
    """Single letters may be names or digits. They are names if the rows are complete without."""
    return rows > 1 and rows.bit_count() == 1


def bare_rows(lines: list[Line]) -> list[Row]:
    """The cells of each row below any title. A bar or an arrow inside a row is a cell too."""
    lines = _without_rules(lines)
    rows = []
    for line in lines[_first_row(lines) :]:
        body = _without_decoration(line.text)
        # Inside brackets, a semicolon ends a row of a matrix. Elsewhere it ends a cell.
        for part in re.split(r"[;\]]", body) if "[" in body else [body]:
            if cells := cells_of(part):
                rows.append(Row(line.place, cells))
    is_header = len(rows) > 1 and all(re.fullmatch(r"[a-zA-Z]_?\d+", c) for c in rows[0].cells)
    return rows[1:] if is_header and len({cell[0] for cell in rows[1].cells} & {"0", "1"}) else rows


def cells_of(text: str) -> list[str]:
    text = re.sub(r"[-=]{1,2}>|[→↦⇒⟶]|:(?=\s)", f" {ARROW} ", text.replace("−", "-"))
    text = re.sub(r"\b(\d{1,4})'(?=[hb])", r"\1#", text.strip().strip("|"))  # Verilog's 7'h0D
    cells = re.findall(r"\||[^\s,;{}()\[\]&|'\"`*]+", text)
    return cells if cells.count(BAR) == 1 else [cell for cell in cells if cell != BAR]


def _without_rules(lines: list[Line]) -> list[Line]:
    """Drop the lines that frame a table, and a header that numbers its columns."""
    kept: list[Line] = []
    for line in lines:
        is_rule = re.fullmatch(r"[\s|:=+-]*", line.text) and re.search("[|:=]|---", line.text)
        if (
            not is_rule
            or looks_like_data(line.text)
            or (kept and _is_signs(kept[-1].text, line.text))
        ):
            kept.append(line)
        elif kept and re.fullmatch(r"\W*(0\W+)?1\W+2(\W+\d+)*+\W*", kept[-1].text):
            kept.pop()
    return kept


def _is_signs(above: str, text: str) -> bool:
    return len(above) == len(text) and not (above + text).strip("+- ")


def _without_decoration(text: str) -> str:
    text = without_comment(text)
    text = re.sub(r"^[^=]{1,40}=\s*(?:np\.array\()?(?=\\?[\[{])|^\s*array\(", "", text)
    text = re.sub(r"\\[,;\\\[\]]|\\(?=[{}])|\$|=(?=\")", " ", text)
    return re.sub(r"(?<=[}\]])\s*\.\s*$|(?<=[01]{2})\.\s*$", "", text)
