"""A prior from a file: a weight for each message, or for those that were seen."""

import re
from pathlib import Path

import numpy as np

from fcc.codes.priors import Reals
from fcc.errors import InputError, counted, quoted
from fcc.files.accounting import unused_columns
from fcc.files.columns import ANY, Column, messages_of
from fcc.files.input_columns import check_numbering, numbered_inputs
from fcc.files.truth_table import Columns, as_table, read_columns

_WEIGHT_HEADING = re.compile(r"(?i)(weight|count|freq|prob|proportion|share|prior)\w*|p|n|p\(.*\)")


def read_weights(path: Path, pick: str | None, k: int, notices: list[str]) -> Reals:
    """In message order."""
    table = read_columns(path, 2, pick, notices)
    if blank := [name for name in table.blank if _WEIGHT_HEADING.fullmatch(name) and not pick]:
        raise InputError(f"The column {quoted(blank[0])} is empty. Fill it in, or remove it.")
    if tally := _tally(table, k):
        inputs, messages, column = tally
        notices += unused_columns([c.name for c in table.columns if c not in (*inputs, column)])
        return _by_message(messages, column, table.places, k, notices)
    [column], places, _ = as_table(table, _weight_column, notices)
    return np.array(list(map(_weight, column.cells, places)))


def parse_share(text: str) -> float:
    """A number, a fraction or a percentage. Raises ValueError."""
    top, is_fraction, bottom = text.replace("−", "-").partition("/")
    if is_fraction and float(bottom):
        return float(top) / float(bottom)
    return float(text.replace("−", "-").removesuffix("%")) / (100 if text.endswith("%") else 1)


def _tally(table: Columns, k: int) -> tuple[list[Column], list[int], Column] | None:
    """If some columns name messages of k bits: those, each row's message, and the weights."""
    headed = [column for column in table.columns if _WEIGHT_HEADING.fullmatch(column.name)]
    headed = [column for column in headed if not column.is_index] or headed
    weights = table.picked or (headed or table.columns)[-1]
    # `value` may head the messages, but `f` is the function's own column.
    rest = [c for c in table.columns if not c.is_named_value or c.name.lower() == "value"]
    rest = [column for column in rest if column is not weights]
    named = [column for column in rest if not column.is_index]
    if not (table.picked or len(headed) == 1):  # Then the weights are whatever is left.
        ways = [named]
    else:
        bits = [column for column in named if column.symbols and not column.is_named_value]
        ways = [numbered_inputs(named) or bits, *([column] for column in named), named]
    # In pandas' own tally, only a shuffled or sparse index names the messages.
    if rest and not named and not (rest[-1].is_named_index and rest[-1].counts_up):
        ways.append(rest[-1:])
    for inputs in filter(None, ways):
        messages = _messages(inputs, k)
        if messages and (len(ways) == 1 or len(set(messages)) == len(messages)):
            return inputs, messages, weights
    for column in named:
        if not column.symbols and column.mostly_numbers(1 << k):
            check_numbering(column, table.places, 1 << k)
    return None


def _messages(inputs: list[Column], k: int) -> list[int] | None:
    if (in_order := numbered_inputs(inputs)) and len(in_order) == len(inputs):
        inputs = in_order
    if all(column.symbols for column in inputs):
        words = messages_of(inputs)
        if len(words[0]) == k and ANY not in "".join(words):
            return [int(word, 2) for word in words]
    cells = inputs[0].numerals
    if len(inputs) > 1:
        return None
    if len(cells) == 1 << k and (complete := inputs[0].numbered_messages):
        return [int(message, 2) for message in complete]
    if not all(
        re.fullmatch("(?i)0|[1-9][0-9]{0,3}|0x[0-9a-f]{1,4}|0b[01]{1,12}", c) for c in cells
    ):
        return None
    numbers = [int(cell, 0) for cell in cells]
    could_be_bits = max(numbers) > 1 and not "".join(cells).strip("01")
    is_a_flag = max(numbers) <= 1 < len(cells) - 1  # such as the function's own column
    return None if could_be_bits or is_a_flag or max(numbers) >> k else numbers


def _by_message(
    messages: list[int], column: Column, places: list[str], k: int, notices: list[str]
) -> Reals:
    weights, seen = np.zeros(1 << k), dict[int, str]()
    for message, cell, place in zip(messages, column.cells, places, strict=True):
        if message in seen:
            raise InputError(
                f"{place}: the message {message:0{k}b} is repeated from {seen[message]}. "
                "List each once."
            )
        weights[message], seen[message] = _weight(cell, place), place
    if missing := [message for message in range(1 << k) if message not in seen]:
        notices.append(
            f"Gave weight 0 to the {counted(len(missing), 'message')} that it leaves out, such as "
            f"{missing[0]:0{k}b}."
        )
    return weights


def _weight_column(others: list[Column], has_inputs: bool) -> list[Column]:
    """The function's own column may stand beside it."""
    found = [column for column in others if _WEIGHT_HEADING.fullmatch(column.name)] or others
    if len(found) > 1:
        names = ", ".join(quoted(column.name) for column in found[:6])
        raise InputError(f"The weights could be any of {names}. Pick one, as in file:PATH#NAME.")
    return found


def _weight(cell: str, place: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", cell):
        raise InputError(
            f"{place}: the comma in {quoted(cell)} may mark thousands or decimals. Remove it, or "
            "write a point."
        )
    try:
        weight = parse_share(cell.replace(",", "."))
    except ValueError:
        weight = np.nan
    if not 0 <= weight < np.inf:
        problem = "negative" if weight < 0 else "missing, or is not a number"
        raise InputError(
            f"{place}: the weight is {problem}. Give 0 for a message that is never sent."
        )
    return weight
