"""Tables that give the parity of each weight or value, as `fcc design` writes them past k = 12.

A code over a linear code has a further row for each message bit, with what that bit adds to the
checks.
"""

import re
from collections.abc import Sequence
from operator import itemgetter

from fcc.codes.code import OVER_LINEAR, AnyCode
from fcc.codes.function import AnyFunction
from fcc.codes.kinds.table_code import code_by_weight
from fcc.codes.kinds.value_code import code_by_value
from fcc.codes.limits import MAX_VALUES
from fcc.errors import InputError, counted, quoted
from fcc.files.formats.tables import Block, Record, bit_strings, joined_bits, plain_number
from fcc.files.formats.truth_words import TRUTH_WORDS
from fcc.files.interpreting import Settings
from fcc.files.spellings import from_numbers

_LEAST_BARE_ROWS = 14  # for k = 13


def key_column(block: Block) -> str | None:
    """`weight` or `value`, if no other column says whose parity a row has."""
    columns = block.records[0].fields.keys() if block.records else set()
    if "parity" not in columns or columns & {"message", "codeword"}:
        return None
    return next((key for key in ("weight", "value") if key in columns), None)


def repeats_its_rows(block: Block) -> bool:
    """No codebook or matrix does that so much, but the parities of a long design mostly do."""
    distinct = {tuple(row.cells) for row in block.rows}
    is_bits = all(len(row) > 1 and set(row) <= {"0", "1"} for row in distinct)
    return is_bits and len(block.rows) >= max(_LEAST_BARE_ROWS, 2 * len(distinct))


def weight_code(block: Block, name: str, settings: Settings, notices: list[str]) -> AnyCode:
    of_bits, block = _split_off_checks(block, None)
    records = _in_weight_order(block.records) if key_column(block) else _bare(block)
    k = len(records) - 1
    parities = _parities([*_one_for_each_bit(of_bits, k), *records], k, settings, notices)
    if of_bits:
        return _over_linear(parities, k, None, name)
    return code_by_weight(parities, name)


def value_code(block: Block, name: str, settings: Settings, notices: list[str]) -> AnyCode:
    if settings.functions is None:
        raise InputError(
            "It gives the parity of each value, which is a code only with its function. Give "
            "--function, with --fields or --k."
        )
    refusals = []
    for function in settings.functions():
        k = function.k
        of_bits, of_values = _split_off_checks(block, k)
        try:
            records = _in_value_order(of_values, function, notices)
        except InputError as error:
            refusals.append(error)
            continue
        parities = _parities([*_one_for_each_bit(of_bits, k), *records], k, settings, notices)
        if of_bits:
            return _over_linear(parities, k, function, name)
        return code_by_value(parities, function, name)
    raise refusals[-1]


def _over_linear(rows: Sequence[str], k: int, function: AnyFunction | None, name: str) -> AnyCode:
    """The first k rows are the checks. Most files have none, and need not load this kind."""
    from fcc.codes.kinds.over_linear_code import code_over_linear

    return code_over_linear(rows[:k], rows[k:], function, name)


def _split_off_checks(block: Block, k: int | None) -> tuple[list[Record], Block]:
    """The rows u1, u2, … of a code over a linear code, and the table without them.

    An array has no keys, and starts with k such rows. By weight, k + 1 rows follow.
    """
    if key := key_column(block):
        numbered = [(re.fullmatch(r"u([0-9]{1,5})", row.fields[key]), row) for row in block.records]
        by_bit = sorted(((int(bit[1]), row) for bit, row in numbered if bit), key=itemgetter(0))
        for expected, (bit, row) in enumerate(by_bit, 1):
            if bit != expected:
                raise row.error(f"found u{bit}, but u{expected} is next. List each bit once.")
        others = [row for bit, row in numbered if not bit]
        return [row for _, row in by_bit], block._replace(records=others or block.records)
    if not block.name.lower().endswith(OVER_LINEAR):
        return [], block
    records = _bare(block)
    k = len(records) // 2 if k is None else k
    return records[:k], block._replace(rows=[], records=records[k:])


def _one_for_each_bit(of_bits: list[Record], k: int) -> list[Record]:
    if of_bits and len(of_bits) != k:
        raise InputError(
            f"Its linear code has k = {len(of_bits):,}, but the function takes {k:,} bits. Give "
            "the function that the code was designed for."
        )
    return of_bits


def _parities(
    records: Sequence[Record], k: int, settings: Settings, notices: list[str]
) -> list[str]:
    if settings.q != 2:
        raise InputError(f"A code by weight or by value is binary. Drop --q {settings.q}.")
    if settings.n is not None and settings.n < k:
        raise InputError(f"The table has k = {k:,}, but --n is {settings.n}. Drop it.")
    redundancy = settings.n and settings.n - k
    if not any(record.fields["parity"] for record in records):  # A constant function needs none.
        return [""] * len(records)
    as_words = [Record(place, {"codeword": fields["parity"]}) for place, fields in records]
    if numbers := from_numbers(as_words, redundancy, may_be_decimal=False):
        records = [Record(place, {"parity": fields["codeword"]}) for place, fields in numbers[0]]
        if numbers[2]:
            length = k + len(records[0].fields["parity"])
            notices.append(f"Took n = {length:,}, the shortest that fits. If it is more, give --n.")
    parities = bit_strings(records, "parity", 2, redundancy)
    if settings.n not in (None, k + len(parities[0])):
        raise InputError(
            f"The code has n = {k + len(parities[0]):,}, but --n is {settings.n}. Drop it."
        )
    return parities


def _in_value_order(block: Block, function: AnyFunction, notices: list[str]) -> list[Record]:
    values, name = function.distinct_values, quoted(function.name)
    if function.value_count > MAX_VALUES:
        raise InputError(f"{name} has more values than the limit of {MAX_VALUES:,} for this table.")
    if not key_column(block):
        if len(records := _bare(block)) != len(values):
            raise InputError(
                f"It has {len(records):,} parities, but {name} has "
                f"{counted(len(values), 'value')}. Give a table of value,parity."
            )
        notices.append("It names no values, so the parities were taken by rising value.")
        return records
    if len({record.fields.get("name") for record in block.records}) > 1:
        raise InputError("It names several codes by value. Give each its own file.")
    by_value: dict[int, Record] = {}
    taken = set(values)
    for record in block.records:
        value = _value_in(record)
        if value not in taken:
            raise record.error(f"{name} never takes the value {value}. Remove that row.")
        if (earlier := by_value.setdefault(value, record)) is not record:
            raise record.error(
                f"the value {value} is repeated from {earlier.place}. List each once."
            )
    if missing := [value for value in values if value not in by_value]:
        more = f", and {len(missing) - 1:,} more" * (len(missing) > 1)
        raise InputError(f"The value {missing[0]} of {name} is missing{more}. Give a row for each.")
    return [by_value[value] for value in values]


def _value_in(record: Record) -> int:
    cell = plain_number(record.fields["value"].replace("−", "-").strip("$ "))
    if cell.lower() in TRUTH_WORDS:
        return TRUTH_WORDS[cell.lower()]
    if not re.fullmatch(r"(?i)[-+]?(0|[1-9][0-9]{0,19}|0x[0-9a-f]{1,16}|0b[01]{1,64})", cell):
        raise record.error(
            f"the value {quoted(cell)} is not a whole number with no leading zero. Give those "
            "that `fcc function` shows."
        )
    return int(cell, 0)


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
