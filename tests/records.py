"""Records in plain Python, written apart from fcc's own."""

import json
import re
import struct

import numpy as np

from fcc.codes.kinds.diagram_function import as_diagram
from fcc.codes.kinds.value_code import ValueCode, code_by_value
from fcc.files.function_specs import function
from tests.support import DATA

REFERENCE = [json.loads(line) for line in (DATA / "fields.jsonl").read_text().splitlines()]


def _best(beats):
    def first_best(*given):
        entries, best = given[0] if len(given) == 1 else given, 0
        for place, entry in enumerate(entries):
            best = place if beats(entry, entries[best]) else best
        return best

    return first_best


CALLS = {
    "argmax": _best(lambda a, b: a > b),
    "argmin": _best(lambda a, b: a < b),
    "popcount": lambda number: bin(number).count("1"),
}


def unpack(fields, bits):
    text, record = "".join(map(str, bits)), {}
    for name, letter, width, length in re.findall(r"(\w+):([uif])(\d+)(?:\[(\d+)\])?", fields):
        numbers, width = [], int(width)
        for _ in range(int(length or 1)):
            number, text = int(text[:width], 2), text[width:]
            if letter == "f":
                [number] = struct.unpack({16: ">e", 32: ">f"}[width], number.to_bytes(width // 8))
            elif letter == "i" and number >> width - 1:
                number -= 1 << width
            numbers.append(number)
        record[name] = numbers if length else numbers[0]
    return record


def plain_values(fields, python, messages):
    code = compile(python, "formula", "eval")
    return [eval(code, CALLS, unpack(fields, bits)) for bits in messages.tolist()]


def every_message(k):
    return (np.arange(1 << k)[:, None] >> np.arange(k)[::-1] & 1).astype(np.uint8)


def twins(fields, formula, parities):
    """A short code by value that is forced through its diagram, and the same as a table."""
    table = function(formula, fields=fields)
    parities = tuple(parities.split())
    return ValueCode(parities, as_diagram(table)), code_by_value(parities, table, "table"), table


def value_code(fields, formula, parities):
    return ValueCode(tuple(parities.split()), as_diagram(function(formula, fields=fields)))
