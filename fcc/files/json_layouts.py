"""Codebooks and truth tables in JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any

from fcc.errors import InputError, quoted
from fcc.files.headed import records_of_row
from fcc.files.records import Record, column_name, joined_bits

_LISTS = ("codewords", "codes", "values", "table")
_ROW_KEYS = {"codeword", "parity", "value", "p1"}


def json_records(text: str, field: str) -> list[Record] | None:
    """The records, with bare entries taken as `field`; or None if the text is not JSON."""
    try:
        # Numbers stay text: a codeword may be written as one.
        document = json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=_object)
        return list(_walk(document, field, {}, "")) if isinstance(document, list | dict) else None
    except json.JSONDecodeError as error:
        if re.match(r'\s*(\[\s*)?\{\s*"[^"]*"\s*:', text):
            raise InputError(f"line {error.lineno}: bad JSON ({error.msg}). Correct it.") from None
        return None
    except RecursionError:
        raise InputError("The JSON is nested too deeply. Give a plain list.") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {quoted(key)} is repeated. Give it once.")
        members[key] = value
    return members


def _walk(node: Any, field: str, known: dict[str, str], path: str) -> Iterator[Record]:
    place = f"entry {path or 'at the top'}"
    if isinstance(node, dict):
        yield from _walk_object(node, field, known, path)
    elif not isinstance(node, list):
        yield from records_of_row(place, known | {field: _text(place, node)})
    else:
        for index, item in enumerate(node):
            if isinstance(item, list):
                item = _text(f"entry {path}[{index}]", item)
            yield from _walk(item, field, known, f"{path}[{index}]")


def _walk_object(
    node: dict[str, Any], field: str, known: dict[str, str], path: str
) -> Iterator[Record]:
    place = f"entry {path or 'at the top'}"
    members = {column_name(key): value for key, value in node.items()}
    if members.get("name") is not None:
        known = known | {"name": _text(place, members["name"])}
    if listed := next((key for key in _LISTS if key in members), None):
        inner = "codewords" if isinstance(members[listed], str) else field
        yield from _walk(members[listed], inner, known, f"{path}.{listed}")
    elif _ROW_KEYS & members.keys():
        wanted = (
            key for key in members if re.fullmatch(r"message|codeword|parity|value|[up]\d+", key)
        )
        yield from records_of_row(
            place, known | {key: _text(place, members[key]) for key in wanted}
        )
    else:
        for key, value in node.items():
            whole_code = isinstance(value, str) and re.search("[01]{2}[ ,]+[01]{2}", value)
            if field == "codeword" and (whole_code or not isinstance(value, str)):
                inner = "codewords" if whole_code else field
                yield from _walk(value, inner, known | {"name": key}, f"{path}[{quoted(key)}]")
            else:
                yield from _walk(value, field, known | {"message": key}, f"{path}[{quoted(key)}]")


def _text(place: str, value: Any) -> str:
    if isinstance(value, list):
        return joined_bits(place, [_text(place, bit) for bit in value])
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else str(value).strip()
