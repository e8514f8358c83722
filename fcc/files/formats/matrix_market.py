"""Matrix Market files, by coordinates or dense.

SciPy's reader adds up repeated entries, and its complaints name no line, so they are read here.
"""

import re

from fcc.errors import InputError
from fcc.files.formats.arrays import MAX_CELLS
from fcc.files.formats.bare_rows import Line, blank_out_comments, content_lines
from fcc.files.formats.sources import Evidence, Source, by_parsing
from fcc.files.formats.tables import Block, Row, plain_number

_BANNER = re.compile(
    r"(?im)^%%?MatrixMarket +matrix +(?P<layout>\w+) +(?P<entries>[\w-]+) +(?P<symmetry>[\w-]+)"
)


def _parse(source: Source) -> list[Block] | None:
    if not (banner := _BANNER.search(source.text)):
        return None
    titles = content_lines(blank_out_comments(source.text[: banner.start()]))
    lines = source.lines[len(titles) :]
    layout, entries, symmetry = (part.lower() for part in banner.groups())
    is_sparse = layout == "coordinate"
    if entries == "complex" or symmetry not in ("general", "symmetric") or not lines:
        raise InputError("Give a Matrix Market file of bits, general or symmetric, with its sizes.")
    sizes, *body = lines
    height, width, *stated = _wholes(sizes, sizes.text.split(), 3 if is_sparse else 2)
    is_symmetric = symmetry == "symmetric"
    if not 1 <= height * width <= MAX_CELLS or (is_symmetric and height != width):
        raise InputError(
            f"{sizes.place}: the matrix is {height:,} × {width:,}. Give 1 to the limit of "
            f"{MAX_CELLS:,} entries, in a square if it is symmetric."
        )
    by_column = (
        (row, column)
        for column in range(width)
        for row in range(column if is_symmetric else 0, height)
    )
    dense_count = height * (height + 1) // 2 if is_symmetric else height * width
    if len(body) != (count := stated[0] if is_sparse else dense_count):
        raise InputError(f"It has {len(body):,} entries, not {count:,}. Check that it is whole.")

    matrix, seen = [["0"] * width for _ in range(height)], set()
    for line in body:
        cells = line.text.split()
        if is_sparse:
            row, column = (index - 1 for index in _wholes(line, cells[:2], 2))
            cells = cells[2:] + (["1"] if entries == "pattern" else [])
        else:
            row, column = next(by_column)
        is_inside = 0 <= row < height and 0 <= column < width
        if len(cells) != 1 or not is_inside or (row, column) in seen:
            raise InputError(
                f"{line.place}: this is no new entry of the matrix. Give each once, counted from 1."
            )
        seen.add((row, column))
        matrix[row][column] = plain_number(cells[0])
        if is_symmetric:
            matrix[column][row] = matrix[row][column]
    return [Block("", [Row(f"row {number}", row) for number, row in enumerate(matrix, 1)])]


def _wholes(line: Line, cells: list[str], count: int) -> list[int]:
    if len(cells) != count or not all(re.fullmatch("[0-9]{1,9}", cell) for cell in cells):
        raise InputError(f"{line.place}: {count} whole numbers should stand here. Correct it.")
    return list(map(int, cells))


FORMAT = by_parsing(Evidence.KEYWORDS, _parse)
