"""From a file's table to a function. Every cell is an input or an output, or gets a notice."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product, takewhile
from pathlib import Path
from typing import NamedTuple, TypeAlias

from fcc.codes.arrays import all_messages
from fcc.codes.function import numbered, numbered_together
from fcc.codes.limits import MAX_MESSAGES, SYMBOLS, digits_for, message_bits_for
from fcc.errors import InputError, counted, quoted
from fcc.files.accounting import choose, tell, unused_columns
from fcc.files.columns import ANY, Column, messages_of
from fcc.files.formats.bare_rows import ARROW, BAR
from fcc.files.formats.detection import read_blocks
from fcc.files.formats.tables import Block, Row, column_name, naming
from fcc.files.input_columns import find_inputs, numbered_inputs
from fcc.files.values import labels_of

_BUS = r"\[(\d{1,3})(?:\.\.|:)(\d{1,3})\]$"
# Picks the outputs among the columns that are no inputs, and is told whether there are inputs.
OutputRule: TypeAlias = Callable[[list[Column], bool], list[Column]]


class Columns(NamedTuple):
    """A table as it stands in its file."""

    columns: list[Column]
    places: list[str]  # of the rows
    inputs: int | None  # how many of the first columns are, where the notation says
    picked: Column | None
    blank: list[str]  # the names of the columns that have no cells


class Table(NamedTuple):
    """The outputs, with a cell for each message."""

    outputs: list[Column]
    places: list[str]
    inputs: list[Column]


class TruthTable(NamedTuple):
    values: tuple[int, ...]
    inputs: list[str]  # their names, most significant first; none for a plain list
    how: str  # for people


def read_truth_table(path: Path, q: int = 2, pick: str | None = None) -> TruthTable:
    """`pick` names one output, variable or sheet. docs/files.md has the rules."""
    notices: list[str] = []
    with naming(path):
        found = read_columns(path, q, pick, notices)
        # Where the notation says which signals are the outputs, their names mean nothing.
        rule = _outputs if found.inputs is None else lambda others, _: others
        outputs, places, inputs = as_table(found, rule, notices)
        values = [numbered(labels_of(column.cells, places, notices)) for column in outputs]
    if len(outputs) > 1:
        notices.append(
            f"The value is {_names(outputs)} together. To pick one, give file:PATH#NAME."
        )
    tell(path, notices)
    how = f"a list of {counted(len(places), 'value')} in message order"
    if inputs:
        how = f"a truth table from {_names(inputs)} to {_names(outputs)}"
    return TruthTable(numbered_together(values, q), [column.name for column in inputs], how)


def read_columns(path: Path, q: int, pick: str | None, notices: list[str]) -> Columns:
    blocks = read_blocks(path, "value", q)
    if pick and (named := [block for block in blocks if pick in (block.name, block.sheet)]):
        blocks, pick = named, None
    [block] = choose(blocks, _the_table, notices, names_variables=True)
    block = block if block.header else _with_header(block, q)
    places, columns = [row.place for row in block.rows], _columns(block, q)
    blank = [name for name in block.header if name and all(name != c.name for c in columns)]
    notices += unused_columns(blank)
    picked = None if pick is None else _picked(columns, pick)
    return Columns(columns, places, block.inputs, picked, blank)


def as_table(found: Columns, outputs_among: OutputRule, notices: list[str]) -> Table:
    columns, places, stated, picked, _ = found
    q = columns[0].q
    inputs, messages = find_inputs(columns, stated, picked, places)
    in_order = numbered_inputs(inputs)
    if in_order and len(in_order) == len(inputs) and in_order != inputs:
        notices.append(f"Put the inputs in their numbered order, u1 to u{len(inputs)}.")
        inputs, messages = in_order, messages_of(in_order)

    others = [column for column in columns if column not in inputs]
    if picked in inputs or not others:
        raise InputError("It has no output column, only inputs. Add one for the value.")
    outputs = [picked] if picked else outputs_among(others, bool(inputs))
    notices += unused_columns([column.name for column in others if column not in outputs])
    order = _rows_in_message_order(messages, places, q) if inputs else range(len(places))
    message_bits_for(len(order), f"values, the last on {places[-1]}", q)
    by_message = [replace(column, cells=[column.cells[row] for row in order]) for column in outputs]
    return Table(by_message, [places[row] for row in order], inputs)


def path_and_pick(argument: str) -> tuple[Path, str | None]:
    """From PATH or PATH#NAME."""
    path, _, pick = argument.rpartition("#")
    if not (path and pick.strip()) or os.access(Path(argument).expanduser(), os.F_OK):
        return Path(argument), None
    return Path(path), pick.strip()


def _the_table(blocks: list[Block]) -> list[Block]:
    tables = [b for b in blocks if b.header or sum(len(row.cells) for row in b.rows) > 1]
    named = [b for b in tables if b.header or re.fullmatch("(?i)f|values?|(truth_?)?table", b.name)]
    found = named or tables or [block for block in blocks if block.rows]
    if not found or not found[0].rows:
        raise InputError("It holds no values. Give one a line, or a table with a value column.")
    if len(found) > 1:
        names = ", ".join(
            quoted(block.name or block.rows[0].place) for block in found[:6] if block.rows
        )
        raise InputError(f"It holds {len(found)} tables: {names}. Pick one, as in file:PATH#NAME.")
    return found


def _with_header(block: Block, q: int) -> Block:
    """Bare rows are a list of values, or else columns with no names."""
    marks = {
        next((i for i, c in enumerate(row.cells) if c in (ARROW, BAR)), None) for row in block.rows
    }
    rows = [Row(place, [c for c in cells if c not in (ARROW, BAR)]) for place, cells in block.rows]
    rows = [row for row in rows if row.cells] or list(block.rows)
    if not _is_list_of_values(block, rows, q):
        names = [f"column {number}" for number in range(1, max(len(row.cells) for row in rows) + 1)]
        return block._replace(
            rows=rows, header=names, inputs=marks.pop() if len(marks) == 1 else None
        )
    rows = [Row(row.place, [cell]) for row in rows for cell in row.cells]
    for place, [cell] in rows:
        if re.fullmatch("0[01]+", cell) and all(
            re.fullmatch("[01]+", row.cells[0]) for row in rows
        ):
            raise InputError(
                f"{place}: {quoted(cell)} looks like a message, not a value. "
                "Put each value beside its message, or under the header 'value'."
            )
    return block._replace(rows=rows, header=["value"])


def _is_list_of_values(block: Block, rows: list[Row], q: int) -> bool:
    widths = {len(row.cells) for row in rows}
    if len(rows) == 1 or widths == {1}:
        return True
    cells = [cell for row in rows for cell in row.cells]
    if not block.is_list:  # An S-box may be printed as a grid.
        is_an_s_box = len(set(cells)) == len(cells) or all(re.match("0[xX]", c) for c in cells)
        return min(widths) > 2 and is_an_s_box
    # In brackets, MATLAB ends a row at a line's end, and C does not.
    k = digits_for(len(rows), q)
    has_a_row_for_each = len(rows) == q**k and len(widths) == 1
    has_one_output = has_a_row_for_each and widths == {k + 1}
    is_too_long_for_a_list = has_a_row_for_each and len(cells) != q ** digits_for(len(cells), q)
    are_pairs = widths == {2} and len({row.cells[0] for row in rows}) == len(rows)
    return not (has_one_output or is_too_long_for_a_list or are_pairs)


def _names(columns: Sequence[Column]) -> str:
    return ", ".join(column.name[:30] for column in columns)


def _columns(block: Block, q: int) -> list[Column]:
    width = len(block.header)
    for place, cells in block.rows:
        extra = [cell for cell in cells[width:] if cell]
        if extra and not extra[0].startswith(("#", "%", "//")):
            raise InputError(
                f"{place}: there are more cells than the header's {width}. "
                "Remove one, or put quotes around a cell that holds the separator."
            )
    columns = []
    for place_, name in enumerate(block.header):
        cells = [row.cells[place_] if place_ < len(row.cells) else "" for row in block.rows]
        cells = _bus_values(name, cells) if place_ >= (block.inputs or 0) else cells
        if any(cells) or column_name(name) == "value":
            columns.append(Column(name or f"column {place_ + 1}", cells, q))
    if not columns:
        raise InputError("It holds no values. Give one a line, or a table with a value column.")
    return columns


def _bus_values(name: str, cells: list[str]) -> list[str]:
    """Under a heading such as q[3..0], the digits are bits."""
    if not (bus := re.search(_BUS, name)):
        return cells
    word = re.compile(f"[01]{{{abs(int(bus[1]) - int(bus[2])) + 1}}}")
    are_words = all(word.fullmatch(cell) or not cell.isdigit() for cell in cells)
    return [f"0b{cell}" if are_words and cell.isdigit() else cell for cell in cells]


def _picked(columns: list[Column], pick: str) -> Column:
    found = [c for c in columns if c.name == pick] or [
        c for c in columns if pick.lower() in (c.name.lower(), re.sub(_BUS, "", c.name.lower()))
    ]
    if len(found) != 1:
        raise InputError(f"It has no one output {quoted(pick)}. Its columns are {_names(columns)}.")
    return found[0]


def _outputs(others: list[Column], has_inputs: bool) -> list[Column]:
    if named := [column for column in others if column.is_named_value]:
        return named

    leading = [*takewhile(lambda column: column.is_index, others[:-1]), others[0]]

    def is_remark(column: Column) -> bool:
        is_note = re.fullmatch("(?i)(note|comment|remark|description)s?", column.name)
        numbers_them = (
            re.fullmatch("(?i)i|m|minterm|dec(imal)?", column.name) and column.numbered_messages
        )
        return bool(is_note or (column in leading and (column.is_index or numbers_them)))

    kept = [column for column in others if not is_remark(column)] or others[-1:]
    return kept if has_inputs else kept[-1:]


def _rows_in_message_order(messages: list[str], places: list[str], q: int) -> list[int]:
    k = len(messages[0])
    if q**k > MAX_MESSAGES:
        raise InputError(f"It has {k} inputs. Keep to the limit of {MAX_MESSAGES:,} messages.")
    rows: dict[str, int] = {}
    for row, pattern in enumerate(messages):
        for symbols in product(*(SYMBOLS[:q] if symbol == ANY else symbol for symbol in pattern)):
            if (first := rows.setdefault(message := "".join(symbols), row)) != row:
                raise InputError(
                    f"{places[row]}: the message {message} is repeated from {places[first]}. "
                    "List each once."
                )
    everything = all_messages(k, q)
    if missing := [message for message in everything if message not in rows]:
        others = f", and so are {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise InputError(
            f"Of {counted(k, 'input')}, the message {missing[0]} is missing{others}. Add a row for "
            "each, also where the value is 0. If a column is no input, move it after the value."
        )
    return [rows[message] for message in everything]
