"""MacKay's alist: the sizes and weights of a sparse matrix, then its ones by column and by row."""

import re
from itertools import islice

from fcc.codes.binary_matrices import is_independent, rank
from fcc.codes.limits import MAX_LINEAR_LENGTH, check_linear_size
from fcc.errors import InputError
from fcc.files.formats.sources import Evidence, Source, by_parsing
from fcc.files.formats.tables import Block, Row

_MOST_LINES = 1 << 15  # Up to here, a refusal can give the true k at once.


def _parse(source: Source) -> list[Block] | None:
    """The parity-check matrix."""
    if source.holds_values:
        return None
    lines, by_suffix = source.lines, source.suffix == ".alist"
    table = [
        line.text.replace(",", " ").replace(";", " ").replace('"', " ").split() for line in lines
    ]
    while table and not all(cell.isdigit() for cell in table[0]):
        table.pop(0)  # a title
    cells = [cell for row in table for cell in row]
    is_numbers = len(cells) > 4 and all(re.fullmatch("0|[1-9][0-9]{0,8}", cell) for cell in cells)
    widths = [len(row) for row in table[:3]]
    if not (is_numbers and (by_suffix or widths == [2, 2, int(cells[0])] != [2, 2, 2])):
        return None
    columns, rows, _, _, *rest = map(int, cells)
    if not 1 <= min(columns, rows) <= max(columns, rows) <= _MOST_LINES:
        raise InputError(
            f"The alist has {columns:,} columns and {rows:,} rows. "
            f"Give a code of length 1 to the limit of {MAX_LINEAR_LENGTH:,}."
        )
    weights, entries = rest[: columns + rows], filter(None, rest[columns + rows :])
    lists = [list(islice(entries, weight)) for weight in weights]
    by_column = {(r, c) for c, ones in enumerate(lists[:columns], 1) for r in ones}
    by_row = {(r, c) for r, ones in enumerate(lists[columns:], 1) for c in ones}
    is_whole = len(weights) == columns + rows and sum(weights) == 2 * len(by_row)
    is_whole &= all(r <= rows and c <= columns for r, c in by_row)
    if not is_whole or by_column != by_row or next(entries, None):
        raise InputError(
            "The alist's weights, columns and rows do not agree with each other. "
            "Check that the file is whole, and that it counts from 1."
        )
    # Some tools give the checks first. Read as columns, they would leave no codeword.
    if columns < rows and is_independent([sum(1 << r for r in ones) for ones in lists[:columns]]):
        columns, rows, by_row = rows, columns, {(c, r) for r, c in by_row}
    checks = [0] * rows
    for r, c in by_row:
        checks[r - 1] |= 1 << columns - c
    check_linear_size(columns, columns - rank(checks))
    matrix = ([f"{check:0{columns}b}"] for check in checks)
    return [Block("H", [Row(f"check {number}", row) for number, row in enumerate(matrix, 1)])]


FORMAT = by_parsing(Evidence.LAYOUT, _parse)
