"""Which columns of a truth table are its inputs. That follows from its shape, and not its names."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from fcc.codes.limits import digits_for
from fcc.errors import InputError, quoted
from fcc.files.columns import ANY, Column, messages_of
from fcc.files.formats.tables import Record, column_name, in_message_order

_MAX_CHOICES_TRIED = 10_000


def _tell_rows_apart(columns: Sequence[Column]) -> bool:
    messages = messages_of(columns)
    return bool(columns) and len(set(messages)) == len(messages)


def _is_even(columns: Sequence[Column]) -> bool:
    """Whether every word over these columns stands in as many rows."""
    uses = Counter(messages_of(columns))
    words = columns[0].q ** len(next(iter(uses)))
    return len(uses) == words and len(set(uses.values())) == 1 and ANY not in "".join(uses)


def _left_of_the_value(columns: Sequence[Column]) -> list[Column] | None:
    """The symbol columns before one that is named as the value, if they tell the rows apart."""
    for place, column in enumerate(columns):
        before = [each for each in columns[:place] if each.symbols]
        if column.is_named_value and _tell_rows_apart(before):
            return before
    return None


def numbered_inputs(columns: Sequence[Column]) -> list[Column] | None:
    """The columns u1 … uk in that order, if those are all that are named so."""
    found = [c for c in columns if re.fullmatch(r"u\d+", column_name(c.name))]
    by_name = {column_name(column.name): column for column in found}
    names = [f"u{number}" for number in range(1, len(found) + 1)]
    return [by_name[name] for name in names] if found and set(names) == by_name.keys() else None


def _first_cover(columns: Sequence[Column]) -> list[Column] | None:
    """The first columns that hold every message exactly once."""
    usable = [column for column in columns if column.symbols and _is_even([column])]
    tried = 0

    def extended(chosen: list[Column], start: int) -> list[Column] | None:
        nonlocal tried
        if _tell_rows_apart(chosen):
            return chosen
        for place in range(start, len(usable)):
            tried += len(usable[place].cells) // 64 + 1
            longer = [*chosen, usable[place]]
            if (
                tried < _MAX_CHOICES_TRIED
                and _is_even(longer)
                and (found := extended(longer, place + 1))
            ):
                return found
        return None

    return extended([], 0)


def _without_index(columns: list[Column], picked: Column | None) -> list[Column]:
    """A column that only counts the rows never beats one that names the messages."""
    first, *rest = columns
    if not first.is_index or first is picked:
        return columns
    rivals = [c for c in rest if c is not picked] if picked else rest[:-1]
    rivals = list(takewhile(lambda column: not column.is_named_value, rivals))
    has_a_value = picked or any(column.is_named_value for column in rest)
    if any(c.numbered_messages or (has_a_value and c.mostly_numbers(len(c.cells))) for c in rivals):
        return _without_index(rest, picked)
    return columns


def find_inputs(
    columns: list[Column], stated: int | None, picked: Column | None, places: list[str]
) -> tuple[list[Column], list[str]]:
    """The input columns, and each row's message. A plain list of values has neither."""
    if stated:
        if stated == 1 and not columns[0].symbols and columns[0].numbered_messages:
            return columns[:1], columns[0].numbered_messages
        return _checked_symbols(columns[:stated], places)
    for column in columns:
        if column_name(column.name) == "message":
            return [column], _message_column(column, places)
    columns = _without_index(columns, picked)
    named = numbered_inputs(columns)
    if named and _first_cover(named) == named and len(named) < len(columns):
        named = [column for column in columns if column in named]
        return named, messages_of(named)
    if before := _left_of_the_value(columns):
        return before, messages_of(before)

    candidates = [c for c in columns if c is not picked] if picked else columns[:-1]
    cover = _first_cover(candidates)
    first = next((column for column in columns if column.symbols), None)
    if first and first.is_named_value and not picked:  # It is the value, or an input called f.
        candidates = [column for column in columns if column is not first]
        after_it = _first_cover(candidates)
        if after_it and cover and first in cover:
            raise InputError(
                f"Either {quoted(first.name)} or {quoted(after_it[-1].name)} could be the value. "
                "Say which, as in file:PATH#NAME."
            )
        cover = after_it or cover
    if not cover and any(column.is_named_value for column in columns[:-1]):
        cover = _first_cover([c for c in columns if not c.is_named_value and c is not picked])
    if cover and not _lists_only_ones(columns, cover):
        return cover, messages_of(cover)
    return _without_a_cover([c for c in candidates if not c.is_named_value], columns, places)


def _lists_only_ones(columns: list[Column], cover: list[Column]) -> bool:
    """The rows with the value 1 may happen to cover the messages of fewer inputs."""
    symbols = [column for column in columns[:-1] if column.symbols]
    return (
        len(symbols) > len(cover)
        and len(set(columns[-1].cells)) == 1
        and not columns[-1].is_named_value
    )


def _without_a_cover(
    candidates: list[Column], columns: list[Column], places: list[str]
) -> tuple[list[Column], list[str]]:
    """A column that numbers the messages, or none at all; or else the cause of the gap."""
    value = next((i for i, column in enumerate(columns) if column.is_named_value), len(columns))

    def may_be_input(column: Column) -> bool:
        if value and columns.index(column) > value:
            return False
        repeats_itself = 1 < len(set(column.cells)) < len(places)
        return bool(column.symbols) or (value > 0 and repeats_itself)

    suspects = [column for column in candidates if may_be_input(column)]
    counter = next((column for column in candidates if column.numbered_messages), None)
    if counter and counter.numbered_messages:
        are_outputs = counter is columns[0] and len(suspects) < len(counter.numbered_messages[0])
        if not suspects or are_outputs:
            return [counter], counter.numbered_messages
    if suspects:
        return _checked_symbols(suspects, places)
    for column in candidates:  # It numbers messages, but not each once.
        are_numbers = all(map(str.isdigit, column.cells)) and len(set(column.cells)) > 1
        if are_numbers or column.mostly_numbers(len(places)):
            return [column], _message_column(column, places)
    return [], []


def check_numbering(column: Column, places: list[str], messages: int) -> None:
    """Refuse a cell that numbers no message, or one that is numbered already."""
    seen: dict[int, str] = {}
    for cell, place in zip(column.numerals, places, strict=True):
        if not re.fullmatch("[0-9]{1,9}", cell) or int(cell) >= messages:
            raise InputError(
                f"{place}: {quoted(cell)} in {quoted(column.name)} is not a message. "
                f"Give one from 0 to {messages - 1:,}."
            )
        if (first := seen.setdefault(int(cell), place)) != place:
            raise InputError(
                f"{place}: the message {cell} is repeated from {first}. List each once."
            )


def _message_column(column: Column, places: list[str]) -> list[str]:
    if column.symbols:
        return column.symbols
    if column.mostly_numbers(len(places)) and not column.numbered_messages:
        check_numbering(column, places, column.q ** digits_for(len(places), column.q))
    records = [
        Record(place, {"message": cell, "row": str(row)})
        for row, (place, cell) in enumerate(zip(places, column.numerals, strict=True))
    ]
    by_row = {
        int(record.fields["row"]): record.fields["message"]
        for record in in_message_order(records, column.q)
    }
    return [by_row[row] for row in range(len(places))]


def _checked_symbols(inputs: list[Column], places: list[str]) -> tuple[list[Column], list[str]]:
    for column in (column for column in inputs if not column.symbols):
        if len(inputs) == 1:
            return inputs, _message_column(column, places)
        q, cells = column.q, zip(places, column.cells, strict=True)
        odd = (
            (place, cell)
            for place, cell in cells
            if len(cell) > 1 or not Column("", [cell], q).symbols
        )
        place, cell = next(odd, (places[0], column.cells[0]))
        raise InputError(
            f"{place}: {quoted(cell)} in {quoted(column.name)} is not a symbol of an input. "
            f"Put 0 to {q - 1} in each cell, or give the alphabet with --q."
        )
    return inputs, messages_of(inputs)
