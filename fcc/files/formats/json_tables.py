"""JSON, and the layouts of codebooks in it."""

import json
import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from fcc.errors import InputError, quoted
from fcc.files.formats.delimited import KNOWN_COLUMN, records_of_row
from fcc.files.formats.json_truth_tables import truth_blocks
from fcc.files.formats.names import GENERATOR, PARITIES, PARITY_CHECK, kind_of
from fcc.files.formats.scripts import named_blocks
from fcc.files.formats.sources import Evidence, Source, by_parsing
from fcc.files.formats.tables import Block, Record, Row, column_name, joined_bits

_LISTS = ("codewords", "codes", "values", "table")
_ROW_KEYS = {"codeword", "parity", "p1"}


def _parse(source: Source) -> list[Block] | None:
    """A comment above the JSON may name its table."""
    if (blocks := _json_blocks(source.uncommented, source.entry, source.q)) is None:
        return None
    headings = named_blocks(re.split(r"(?m)^\s*[\[{]", source.text)[0])
    heading = headings[-1].name if headings else ""
    return [block._replace(name=block.name or heading) for block in blocks]


def _json_blocks(text: str, field: str, q: int) -> list[Block] | None:
    """The tables, with bare entries taken as `field`; or None if the text is not JSON."""
    try:
        # Numbers stay text: a codeword may be written as one.
        document = json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=_object)
        if not isinstance(document, list | dict):
            return None
        if field == "value":
            return truth_blocks(document)
        document = _parities_by_value(document)
        return _matrices(document) or [Block("", records=list(_walk(document, field, {}, "", q)))]
    except json.JSONDecodeError as error:
        if re.match(r'\s*(\[\s*)?\{\s*"[^"]*"\s*:', text):
            raise InputError(f"line {error.lineno}: bad JSON ({error.msg}). Correct it.") from None
        return None
    except RecursionError:
        raise InputError("The JSON is nested too deeply. Give a plain list.") from None


def _parities_by_value(document: Any) -> Any:
    """As rows, if the parities are keyed by their values, or stand beside a list of those."""
    parities = document.get(PARITIES) if isinstance(document, dict) else None
    values = parities and document.get("values")
    if isinstance(parities, list) and isinstance(values, list):
        pairs: Any = zip_longest(values, parities)
    elif isinstance(parities, dict):
        pairs = parities.items()
    else:
        return document
    return [{"value": value, "parity": parity} for value, parity in pairs]


def _matrices(document: Any) -> list[Block]:
    """A plain list, or those under keys such as G and H."""
    if isinstance(document, dict) and isinstance(document.get("parities"), list):
        document = {PARITIES: document["parities"]} if not document.get("codewords") else document
    named = document.items() if isinstance(document, dict) else [("", document)]
    blocks = []
    for name, items in named:
        if name == PARITIES and len(document) == 1:
            words = [_text(f"entry {name}[{i}]", item, 2) for i, item in enumerate(items)]
            return [
                Block(name, [Row(f"entry {name}[{i}]", [word]) for i, word in enumerate(words)])
            ]
        if isinstance(items, list) and (not name or kind_of(name) in (GENERATOR, PARITY_CHECK)):
            table = [item if isinstance(item, list) else [item] for item in items]
            if all(
                isinstance(cell, str | bool) and " " not in str(cell)
                for row in table
                for cell in row
            ):
                rows = [
                    Row(f"entry {name}[{i}]", list(map(str, row))) for i, row in enumerate(table)
                ]
                # With a word of zeros, it is a codebook that happens to be called G or H.
                if name and any(not "".join(row.cells).strip("0") for row in rows):
                    return []
                is_flat = not any(isinstance(item, list) for item in items)
                blocks.append(Block(name, [row for row in rows if row.cells], is_list=is_flat))
    return blocks


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {quoted(key)} is repeated. Give it once.")
        members[key] = value
    return members


def _walk(node: Any, field: str, known: dict[str, str], path: str, q: int) -> Iterator[Record]:
    place = f"entry {path or 'at the top'}"
    if isinstance(node, dict):
        yield from _walk_object(node, field, known, path, q)
    elif not isinstance(node, list):
        yield from records_of_row(place, known | {field: _text(place, node, q)}, q)
    else:
        for index, item in enumerate(node):
            if isinstance(item, list):
                item = _text(f"entry {path}[{index}]", item, q)
            yield from _walk(item, field, known, f"{path}[{index}]", q)


def _walk_object(
    node: dict[str, Any], field: str, known: dict[str, str], path: str, q: int
) -> Iterator[Record]:
    place = f"entry {path or 'at the top'}"
    members = {column_name(key): value for key, value in node.items()}
    if members.get("name") is not None:
        known = known | {"name": _text(place, members["name"], q)}
    if listed := next((key for key in _LISTS if key in members), None):
        inner = "codewords" if isinstance(members[listed], str) else field
        yield from _walk(members[listed], inner, known, f"{path}.{listed}", q)
    elif _ROW_KEYS & members.keys():
        wanted = (
            key
            for key, value in members.items()
            if KNOWN_COLUMN.fullmatch(key) or not isinstance(value, list | dict)
        )
        yield from records_of_row(
            place,
            {key: _text(place, members[key], q) for key in wanted if key != "name"} | known,
            q,
        )
    else:
        for key, value in node.items():
            whole_code = isinstance(value, str) and re.search("[01]{2}[ ,]+[01]{2}", value)
            if field == "codeword" and (whole_code or not isinstance(value, str)):
                inner = "codewords" if whole_code else field
                yield from _walk(value, inner, known | {"name": key}, f"{path}[{quoted(key)}]", q)
            else:
                yield from _walk(
                    value, field, known | {"message": key}, f"{path}[{quoted(key)}]", q
                )


def _text(place: str, value: Any, q: int) -> str:
    if isinstance(value, list):
        return joined_bits(place, [_text(place, bit, q) for bit in value], q)
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else str(value).strip()


FORMAT = by_parsing(Evidence.SYNTAX, _parse)
