"""Text with no header: lists as papers print them, and matrices as NumPy and MATLAB save them."""

import re
from typing import NamedTuple

from fcc.files.records import without_comment

_COMMENT = re.compile(r"^[ \t]*(#|%|//|```).*", re.MULTILINE)


class Line(NamedTuple):
    place: str
    text: str


class Row(NamedTuple):
    place: str
    cells: list[str]


def blank_out_comments(text: str) -> str:
    return _COMMENT.sub("", text)


def content_lines(text: str) -> list[Line]:
    """The lines that are not blank, with their numbers in the file."""
    return [
        Line(f"line {number}", line)
        for number, line in enumerate(text.split("\n"), 1)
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
    digits, letters = len(re.findall(r"\d", body)), len(re.findall(r"[^\W\d]", body))
    return digits > 0 and digits >= letters and not re.search(r"[^\W\d]{3}|=", body)


def bare_rows(lines: list[Line]) -> list[Row]:
    """The cells of each row below any title."""
    start = next((i for i, line in enumerate(lines) if looks_like_data(line.text)), len(lines))
    rows = []
    for line in lines[start:]:
        body = _without_decoration(line.text)
        # Inside brackets, a semicolon ends a row of a matrix. Elsewhere it ends a cell.
        for part in re.split(r"[;\]]", body) if "[" in body else [body]:
            if cells := re.findall(r"[^\s,;{}()\[\]&|'\"]+", part):
                rows.append(Row(line.place, cells))
    return rows


def _without_decoration(text: str) -> str:
    text = without_comment(text)
    text = re.sub(r"^[^=]{1,40}=\s*(?:np\.array\()?(?=\\?[\[{])|^\s*array\(", "", text)
    text = re.sub(r"\\[,;\\\[\]]|\\(?=[{}])|\$|=(?=\")", " ", text)
    return re.sub(r"(?<=[}\]])\s*\.\s*$|(?<=[01]{2})\.\s*$", "", text)
