"""Tables that give the parity of each weight, as `fcc design` writes them past k = 12."""

from collections.abc import Sequence

from fcc.codes.code import AnyCode
from fcc.codes.kinds.table_code import code_by_weight
from fcc.errors import InputError, quoted
from fcc.files.formats.tables import Block, Record, bit_strings, joined_bits, plain_number
from fcc.files.interpreting import Settings
from fcc.files.spellings import from_numbers

_LEAST_BARE_ROWS = 14  # for k = 13


def has_a_weight_column(block: Block) -> bool:
    """And no other column that says whose parity a row has."""
    columns = block.records[0].fields.keys() if block.records else set()
    return {"weight", "parity"} <= columns and not columns & {"message", "codeword"}


def repeats_its_rows(block: Block) -> bool:
    """No codebook or matrix does that so much, but the parities of a long design mostly do."""
    distinct = {tuple(row.cells) for row in block.rows}
    is_bits = all(len(row) > 1 and set(row) <= {"0", "1"} for row in distinct)
    return is_bits and len(block.rows) >= max(_LEAST_BARE_ROWS, 2 * len(distinct))


def weight_code(block: Block, name: str, settings: Settings) -> AnyCode:
    if settings.q != 2:
        raise InputError(f"A code by weight is binary. Drop --q {settings.q}.")
    records = _in_weight_order(block.records) if has_a_weight_column(block) else _bare(block)
    k = len(records) - 1
    if settings.n is not None and settings.n < k:
        raise InputError(f"The table has k = {k:,}, but --n is {settings.n}. Drop it.")
    redundancy = settings.n and settings.n - k
    if not any(record.fields["parity"] for record in records):  # A constant function needs none.
        return code_by_weight([""] * (k + 1), name)
    as_words = [Record(place, {"codeword": fields["parity"]}) for place, fields in records]
    if numbers := from_numbers(as_words, redundancy, may_be_decimal=False):
        records = [Record(place, {"parity": fields["codeword"]}) for place, fields in numbers[0]]
    parities = bit_strings(records, "parity", 2, redundancy)
    if settings.n not in (None, k + len(parities[0])):
        raise InputError(
            f"The code has n = {k + len(parities[0]):,}, but --n is {settings.n}. Drop it."
        )
    return code_by_weight(parities, name)


def _bare(block: Block) -> list[Record]:
    """A row for each weight from 0, or one list of them all."""
    if block.records:
        return [
            Record(place, {"parity": row.get("parity") or row.get("codeword", "")})
            for place, row in block.records
        ]
    if block.is_list or len(block.rows) == 1:
        return [Record(row.place, {"parity": cell}) for row in block.rows for cell in row.cells]
    return [
        Record(place, {"parity": cells[0] if len(cells) == 1 else joined_bits(place, cells)})
        for place, cells in block.rows
    ]


def _in_weight_order(records: Sequence[Record]) -> list[Record]:
    by_weight: dict[int, Record] = {}
    if len({record.fields.get("name") for record in records}) > 1:
        raise InputError("It names several codes by weight. Give each its own file.")
    for record in records:
        cell = plain_number(record.fields["weight"])
        if not (cell.isdecimal() and len(cell) < 10):
            raise record.error(f"the weight {quoted(cell)} is not a whole number. Give 0 to k.")
        if (earlier := by_weight.setdefault(int(cell), record)) is not record:
            raise record.error(
                f"the weight {cell} is repeated from {earlier.place}. List each once."
            )
    for weight in range(len(records)):
        if weight not in by_weight:
            raise InputError(f"The weight {weight:,} is missing. Give a row for each from 0 to k.")
    return [by_weight[weight] for weight in range(len(records))]
