"""From rows with no header to one word, or one message and word, for each."""

from collections.abc import Sequence

from fcc.codes.arrays import all_messages
from fcc.codes.limits import MAX_LINEAR_LENGTH, digits_for
from fcc.errors import InputError
from fcc.files.formats.bare_rows import ARROW, BAR
from fcc.files.formats.tables import Block, Record, Row, joined_bits, plain_number
from fcc.files.formats.truth_words import TRUTH_WORDS
from fcc.files.spellings import without_signs


def word_records(
    block: Block, is_matrix: bool, q: int, n: int | None
) -> tuple[list[Record], str, str]:
    """The records, how the words were written if not plainly, and any choice that was made."""
    if paired := _paired(block.rows, q, n):
        return paired
    has_bars = all(BAR in row.cells for row in block.rows)
    rows = [Row(place, [cell for cell in cells if cell != BAR]) for place, cells in block.rows]
    notation = ""
    if q == 2 and (in_bits := without_signs(rows)):
        rows, notation = in_bits, "±1 symbols, with +1 for 0"
    cells = [plain_number(cell) for row in rows for cell in row.cells]
    symbols = {*map(str, range(max(q, 10))), *TRUTH_WORDS}
    singles = sum(len(cell) == 1 or cell.lower() in symbols for cell in cells)
    if singles > 0.75 * len(cells):
        is_one_a_message = len(cells) == len(set(cells)) and not is_matrix  # so n = 1
        is_row = len(rows) == 1 or (block.is_list and len(rows) == len(cells))
        if is_row and not is_one_a_message and not set(cells) - {"0", "1"}:
            rows = [Row(rows[0].place, cells)]
        if len(rows) < len(cells) and not (len(rows) == 1 and is_one_a_message):
            return [Record(r.place, {"codeword": joined_bits(*r, q)}) for r in rows], notation, ""
    elif len(rows) > 1 and (has_bars or _are_parts(rows, is_matrix and not block.is_list)):
        return [Record(row.place, {"codeword": "".join(row.cells)}) for row in rows], "", ""
    return [Record(row.place, {"codeword": cell}) for row in rows for cell in row.cells], "", ""


def _are_parts(rows: Sequence[Row], is_matrix: bool) -> bool:
    """Whether the cells of a row are parts of one word, as in 1000 110."""
    widths = {tuple(map(len, row.cells)) for row in rows}
    if len(widths) > 1 or any(cell.strip("01") for row in rows for cell in row.cells):
        return False
    identity = [
        f"{1 << place:0{len(rows)}b}" for place in range(min(len(rows), MAX_LINEAR_LENGTH))
    ][::-1]
    starts_with_identity = len(rows) > 2 and [row.cells[0] for row in rows] == identity
    return is_matrix or len(set(widths.pop())) > 1 or starts_with_identity


def _paired(rows: Sequence[Row], q: int, n: int | None) -> tuple[list[Record], str, str] | None:
    """Rows that each give a message, and then its codeword or its parity."""
    halves = [_halves(row.cells) for row in rows]
    if not all(halves):
        return None
    firsts, seconds = (["".join(half[side]) for half in halves if half] for side in (0, 1))

    def records(field: str, choice: str = "") -> tuple[list[Record], str, str]:
        parts = zip(rows, firsts, seconds, strict=True)
        return [Record(row.place, {"message": a, field: b}) for row, a, b in parts], "", choice

    if all(ARROW in row.cells for row in rows):
        return records("codeword")
    k, width = digits_for(len(rows), q), len(seconds[0])
    if len(rows) > max(q, 2) and firsts == list(map(str, range(q**k))):
        return records("codeword")
    is_spaced = len(rows[0].cells) > 3
    covers = sorted(firsts) == all_messages(k, q) if len(firsts[0]) == k > 0 else False
    repeats = width > len(firsts[0]) and all(map(str.startswith, seconds, firsts))
    if not (covers or (repeats and not is_spaced) or q ** len(firsts[0]) == len(rows)):
        return None
    if n in (width, k + width):
        return records("codeword" if n == width else "parity")
    if repeats and not is_spaced:
        return records("codeword")
    if BAR in rows[0].cells:
        if width <= k or len(set(seconds)) < len(seconds) or (is_spaced and not repeats):
            return records("parity")
        return records(
            "codeword",
            f"Read the second column as codewords; if it is parity, give --n {k + width}.",
        )
    raise InputError(
        f"{rows[0].place}: the first column looks like the messages, but the second could be "
        "parities or codewords. Add the header 'message parity' or 'message codeword', or give --n."
    )


def _halves(cells: list[str]) -> tuple[list[str], list[str]] | None:
    for mark in (ARROW, BAR):
        if mark in cells:
            return cells[: cells.index(mark)], [
                c for c in cells[cells.index(mark) + 1 :] if c != BAR
            ]
    is_two_words = len(cells) == 2 and max(len(plain_number(cell)) for cell in cells) > 1
    return (cells[:1], cells[1:]) if is_two_words and "-" not in "".join(cells) else None
