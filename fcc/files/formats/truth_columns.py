"""A truth table in text: columns under any names, split by a delimiter, by spaces or by a bar."""

import re
from itertools import chain

from fcc.errors import InputError
from fcc.files.formats.bare_rows import Line, are_rows_alike, is_header_of
from fcc.files.formats.delimited import DELIMITERS, MAX_TITLE_LINES, split_rows
from fcc.files.formats.sources import Evidence, Source, by_parsing
from fcc.files.formats.tables import Block, Row, column_name, without_comment
from fcc.files.formats.truth_words import TRUTH_PAIRS

_RULE = re.compile(r"[\s|:+~=─━│┼├┤┬┴┌┐└┘╞╪╡═_-]*")
_DIVIDER = re.compile(r"\|+|[-=]+>|[→↦‖]")  # between the inputs and the outputs
_NUMBER = re.compile(r"(?i)[+-]?(0x[0-9a-f]+|0b[01]+|\d+([.,]\d*)?(e[+-]?\d+)?)")
_TRUTH_VALUE = re.compile("|".join(["(?i)[-x*?]", *chain(*TRUTH_PAIRS)]))
_PROGRAM = re.compile(r"[{}]|\[(?!\d+(\.\.|:)\d+\])|=\s*$|\w\(\s*$")


def _parse(source: Source) -> list[Block] | None:
    block = _truth_block(source.typeset_lines) if source.holds_values else None
    return None if block is None else [block]


def _truth_block(lines: list[Line]) -> Block | None:
    """The table under the first line that reads as its header, or None if no line does."""
    lines = [_cleaned(line) for line in lines if not _is_rule(line.text)]
    for position, line in enumerate(lines[:MAX_TITLE_LINES]):
        below = lines[position + 1 :]
        if not below or _PROGRAM.search(line.text) or _PROGRAM.search(below[0].text):
            continue
        if _is_a_row(line, below):
            return None
        if block := _divided(line, below) or _delimited(line, below):
            return block
        if _starts_with_data(line):
            return _headless(lines[position:])
    return None


def _is_rule(text: str) -> bool:
    return bool(_RULE.fullmatch(text) and re.search(r"[-~=─━═_]{2}|:-|-:|\|-\|", text))


def _cleaned(line: Line) -> Line:
    text = re.sub(r"\b(\w+)\((?:\s*\w+\s*,)+\s*\w+\s*\)", r"\1(…)", line.text)  # as in f(a, b)
    return line._replace(text=text.replace("│", "|"))


def _words(line: Line) -> list[str]:
    return re.findall(r'[^\s,;|"]+', without_comment(line.text))


def _is_data(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _TRUTH_VALUE.fullmatch(cell))


def _starts_with_data(line: Line) -> bool:
    words = _words(line)
    return len(words) > 1 and 2 * sum(map(_is_data, words)) >= len(words) and _is_data(words[0])


def _is_a_row(line: Line, below: list[Line]) -> bool:
    words = _words(line)
    if not are_rows_alike(words, words):  # That spares a pass over the table for most headers.
        return False
    are_names = len(words[0]) == 1 and is_header_of(len(below))
    return not are_names and are_rows_alike(words, [word for row in below for word in _words(row)])


def _is_header(names: list[str], first_row: list[str]) -> bool:
    """T and F may be names too, so a header needs one name that cannot be a cell."""
    written = [name for name in names if name]
    if not written or any(map(_NUMBER.fullmatch, written)):
        return False
    has_numbers_below = any(map(_NUMBER.fullmatch, first_row))
    are_distinct = len(set(written)) == len(written)
    if all(map(_is_data, written)) and not (
        has_numbers_below and are_distinct and "f" in map(str.lower, written)
    ):
        return False
    if len(written) == 1:
        is_alone_below = sum(map(bool, first_row)) == (1 if names[0] else 2) or len(names) > 2
        return (
            column_name(written[0]) == "value"
            and is_alone_below
            and not re.search(r"\d[\s,;]+\d", first_row[0])
        )
    cells = [cell for cell in first_row if cell]
    is_named = any(column_name(name) in ("value", "message") for name in written)
    data = sum(
        _is_data(cell) or bool(re.fullmatch(r"""[='"]*[01 ]+["']?""", cell)) for cell in cells
    )
    return data > 0 and (is_named or 2 * data >= len(cells))


def _halves(line: Line) -> list[list[str]]:
    return [half.split() for half in _DIVIDER.split(without_comment(line.text).strip().strip("|"))]


def _divided(header: Line, below: list[Line]) -> Block | None:
    """As Logisim writes it: `A B | Y Z`."""
    names, first = _halves(header), _halves(below[0])
    widths = [len(half) for half in names]
    if len(names) != 2 or widths != [len(half) for half in first] or max(widths) < 2:
        return None
    if re.search("[,;]", header.text) or not _is_header(names[0] + names[1], first[0] + first[1]):
        return None
    rows = []
    for line in below:
        halves = _halves(line)
        if [len(half) for half in halves] != widths:
            raise InputError(
                f"{line.place}: the row does not have the header's {widths[0]} inputs and "
                f"{widths[1]} outputs. Complete it, or remove it."
            )
        rows.append(Row(line.place, halves[0] + halves[1]))
    return Block("", rows, header=names[0] + names[1], inputs=widths[0])


def _delimited(header: Line, below: list[Line]) -> Block | None:
    present = [each for each in DELIMITERS if each in header.text.strip(" ")]
    for delimiter in present or [","]:
        [names, first] = (_cells([line], delimiter)[0].cells for line in (header, below[0]))
        if delimiter == " ":
            if len(first) == len(names) + 1 > 2 and header.text[0].isspace():  # as pandas prints
                names = ["", *names]
            if len(first) != len(names) or re.search("[,;]", header.text):
                continue
        is_split_alike = len(first) > 1 or not any(names[1:])
        if is_split_alike and _is_header(names, first):
            return _under(names, below, delimiter)
    return None


def _cells(lines: list[Line], delimiter: str) -> list[Row]:
    if delimiter == " ":
        lines = [Line(place, _DIVIDER.sub(" ", without_comment(text))) for place, text in lines]
    return [
        Row(place, [_plain(cell) for cell in cells])
        for place, cells in split_rows(lines, delimiter)
    ]


def _plain(cell: str) -> str:
    return re.sub(r"^(\*\*|`|\$)(.+)\1$", r"\2", without_comment(cell).strip())


def _under(names: list[str], lines: list[Line], delimiter: str) -> Block:
    left_out = []
    if delimiter == "|":  # A Markdown table ends at its last row with a bar.
        end = max(place for place, line in enumerate(lines, 1) if "|" in line.text)
        left_out = [f"the text from {line.place} on" for line in lines[end : end + 1]]
        lines = lines[:end]
    rows = [row for row in _cells(lines, delimiter) if row.cells != names]
    return Block("", rows, header=names, left_out=left_out)


def _headless(lines: list[Line]) -> Block | None:
    """Rows with words in them, which the reader of bare rows would take for titles."""
    rows = [
        Row(line.place, [w for w in _words(line) if not _DIVIDER.fullmatch(w)]) for line in lines
    ]
    has_words = any(not _NUMBER.fullmatch(cell) for row in rows for cell in row.cells)
    is_even = len({len(row.cells) for row in rows}) == 1
    is_plain = not any(_PROGRAM.search(line.text) or ":" in line.text for line in lines)
    return Block("", rows) if has_words and is_even and is_plain else None


FORMAT = by_parsing(Evidence.HEADER, _parse)
