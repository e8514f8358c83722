"""Print rows as they come, in any text format."""

import csv
import json
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import TextIO, TypeAlias

from rich.cells import cell_len

from fcc.output.escaping import for_latex, for_markdown, for_spreadsheet, for_terminal

Row: TypeAlias = Sequence[object]

_ROWS_TO_MEASURE = 1000


def write_rows(columns: Sequence[str], rows: Iterable[Row], form: str, out: TextIO) -> None:
    stream = iter(rows)
    # Reading ahead also lets most failures show before anything is printed.
    head = list(islice(stream, _ROWS_TO_MEASURE))
    everything = chain(head, stream)
    if form == "csv":
        writer = csv.writer(out, lineterminator="\n")
        writer.writerows(map(_csv_cell, row) for row in chain([columns], everything))
    elif form == "json":
        out.writelines(_json_lines(columns, everything))
    else:
        numeric = [any(_is_number(row[i]) for row in head) for i in range(len(columns))]
        layout = {"table": _table_lines, "markdown": _markdown_lines, "latex": _latex_lines}[form]
        out.writelines(line + "\n" for line in layout(columns, numeric, head, everything))


def shown(value: object) -> str:
    """A value as people read it.

    >>> [shown(value) for value in (None, True, 4.0, 0.00183614159, [1, 2])]
    ['', 'true', '4', '0.00183614', '[1, 2]']
    """
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e15 else f"{value:.6g}"
    return as_json(value) if isinstance(value, bool | list | tuple | dict) else str(value)


def as_json(value: object) -> str:
    return json.dumps(_plain(value), allow_nan=False)


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if value is None or isinstance(value, int | str) else str(value)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _csv_cell(value: object) -> object:
    return value if _is_number(value) else for_spreadsheet(shown(value))


def distinct_names(columns: Sequence[str]) -> list[str]:
    """For objects and frames, which cannot have two columns of one name.

    >>> distinct_names(["k", "n", "k"])
    ['k', 'n', 'k_3']
    """
    names: list[str] = []
    for column in columns:
        names.append(f"{column}_{len(names) + 1}" if column in names else column)
    return names


def _json_lines(columns: Sequence[str], rows: Iterator[Row]) -> Iterator[str]:
    keys = distinct_names(columns)
    yield "["
    for number, row in enumerate(rows):
        yield (",\n " if number else "") + as_json(dict(zip(keys, row, strict=True)))
    yield "]\n"


def _cells(row: Row, escape: Callable[[str], str]) -> list[str]:
    return [escape(shown(value)) for value in row]


def _table_lines(
    columns: Sequence[str], numeric: list[bool], head: list[Row], rows: Iterator[Row]
) -> Iterator[str]:
    measured = [_cells(row, for_terminal) for row in (columns, *head)]
    widths = [max(map(cell_len, column)) for column in zip(*measured, strict=True)]
    for row in chain([columns, ["-" * width for width in widths]], rows):
        padded = []
        for cell, width, right in zip(_cells(row, for_terminal), widths, numeric, strict=True):
            padding = " " * (width - cell_len(cell))
            padded.append(padding + cell if right else cell + padding)
        yield "  ".join(padded).rstrip()


def _markdown_lines(
    columns: Sequence[str], numeric: list[bool], head: list[Row], rows: Iterator[Row]
) -> Iterator[str]:
    yield f"| {' | '.join(_cells(columns, for_markdown))} |"
    yield f"| {' | '.join('---:' if right else ':---' for right in numeric)} |"
    yield from (f"| {' | '.join(_cells(row, for_markdown))} |" for row in rows)


def _latex_lines(
    columns: Sequence[str], numeric: list[bool], head: list[Row], rows: Iterator[Row]
) -> Iterator[str]:
    yield rf"\begin{{tabular}}{{{''.join('r' if right else 'l' for right in numeric)}}}"
    yield " & ".join(_cells(columns, for_latex)) + r" \\ \hline"
    yield from (" & ".join(_cells(row, for_latex)) + r" \\" for row in rows)
    yield r"\end{tabular}"
