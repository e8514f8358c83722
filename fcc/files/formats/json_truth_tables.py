"""Truth tables in JSON: a list of values or of rows, an object by message, or one by column."""

from typing import Any

from fcc.errors import InputError, quoted
from fcc.files.formats.tables import Block, Row, column_name

_TABLE_KEYS = ("values", "table", "truthtable", "rows", "data")
_LABELS = (
    "name",
    "k",
    "q",
    "readas",
    "inputs",
    "formula",
    "counts",
)  # They say nothing that the table does not.


def truth_blocks(document: Any) -> list[Block]:
    if isinstance(document, list):
        return [_from_list("", document)]
    keys = {column_name(key): key for key in document}
    if listed := next(
        (keys[key] for key in _TABLE_KEYS if _is_table(document.get(keys.get(key)))), None
    ):
        inner = document[listed]
        [block] = truth_blocks(inner) if isinstance(inner, dict) else [_from_list(listed, inner)]
        columns = document.get("columns")
        if isinstance(columns, list) and not block.header:  # as pandas splits a frame
            block = block._replace(header=[_text(name) for name in columns], is_list=False)
        others = [
            key
            for key in document
            if key not in (listed, "columns") and column_name(key) not in _LABELS
        ]
        return [block._replace(left_out=[f"the key {quoted(key)}" for key in others])]
    if document and all(map(_is_table, document.values())) and not all(map(str.isdigit, document)):
        return [_from_columns(document)]
    if named := {
        key: value for key, value in document.items() if _is_table(value) and not key.isdigit()
    }:
        return [
            _from_columns(named)._replace(
                left_out=[
                    f"the key {quoted(key)}"
                    for key in document
                    if key not in named and column_name(key) not in _LABELS
                ]
            )
        ]
    rows = [Row(f"entry [{quoted(key)}]", [key, _text(value)]) for key, value in document.items()]
    return [Block("", rows, header=["message", "value"])]


def _is_table(value: Any) -> bool:
    return isinstance(value, list | dict)


def _from_list(name: str, items: list[Any]) -> Block:
    places = [f"entry {name}[{index}]" for index in range(len(items))]
    if items and all(isinstance(item, dict) for item in items):
        header = list(dict.fromkeys(key for item in items for key in item))
        table = [[_text(item.get(key)) for key in header] for item in items]
        return Block(name, list(map(Row, places, table)), header=header)
    if items and all(isinstance(item, list) for item in items):
        table = [[_text(cell) for cell in item] for item in items]
        has_header = (
            len(table) > 1
            and all(cell[:1].isalpha() for cell in table[0])
            and not all(cell[:1].isalpha() for cell in table[1])
        )
        rows = list(map(Row, places, table))
        return Block(name, rows[1:], header=table[0]) if has_header else Block(name, rows)
    return Block(name, list(map(Row, places, ([_text(item)] for item in items))), header=["value"])


def _from_columns(columns: dict[str, Any]) -> Block:
    cells = {
        name: column
        if isinstance(column, dict)
        else {str(i): cell for i, cell in enumerate(column)}
        for name, column in columns.items()
    }
    labels = list(dict.fromkeys(label for column in cells.values() for label in column))
    if len(columns) == 1 and isinstance(only := next(iter(columns.values())), dict):
        return truth_blocks(only)[0]  # Its keys are the messages.
    rows = [
        Row(f"entry [{label}]", [_text(column.get(label)) for column in cells.values()])
        for label in labels
    ]
    return Block("", rows, header=list(columns))


def _text(value: Any) -> str:
    if isinstance(value, dict):
        raise InputError("A cell of the table is an object. Give a number or a word in each.")
    if isinstance(value, list):
        symbols = [_text(item) for item in value]
        return "".join(symbols) if all(len(each) == 1 for each in symbols) else " ".join(symbols)
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else str(value).strip()
