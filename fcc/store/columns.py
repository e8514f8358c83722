"""Rows on their way into the store: NumPy columns, handed to DuckDB as Arrow arrays."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Text is UTF-8 bytes, NaN is null, and a column of lists has two dimensions.
Rows: TypeAlias = dict[str, NDArray[Any]]
Tables: TypeAlias = dict[str, Rows]


def rows(**columns: Any) -> Rows:
    """Columns of one length. A scalar is the same in every row."""
    arrays = {name: _array(column) for name, column in columns.items()}
    length = next((len(array) for array in arrays.values() if array.ndim), 1)
    return {name: a if a.ndim else a.repeat(length) for name, a in arrays.items()}


def _array(column: Any) -> NDArray[Any]:
    array = np.asarray(column)
    if array.dtype.kind != "U":
        return array
    encoded = [text.encode(errors="replace") for text in array.ravel().tolist()]
    return np.array(encoded, np.bytes_).reshape(array.shape)


def row_count(table: Rows) -> int:
    return len(next(iter(table.values())))


def joined(parts: Sequence[Rows]) -> list[Rows]:
    """The same rows in one part for each width of their lists."""
    by_widths: dict[object, list[Rows]] = {}
    for part in parts:
        by_widths.setdefault(tuple(column.shape[1:] for column in part.values()), []).append(part)
    return [
        {name: np.concatenate([part[name] for part in alike]) for name in alike[0]}
        for alike in by_widths.values()
    ]


def as_arrow(parts: Sequence[Rows]) -> object:
    import nanoarrow as na

    def column(array: NDArray[Any]) -> Any:
        size = len(array)
        if array.ndim == 2:
            offsets = np.arange(size + 1, dtype=np.int32) * np.int32(array.shape[1])
            items = column(array.ravel())
            return na.c_array_from_buffers(
                na.list_(items.schema), size, [None, offsets], children=[items]
            )
        if array.dtype.kind == "S":
            lengths, width = np.strings.str_len(array), array.dtype.itemsize
            offsets = np.concatenate([[0], lengths.cumsum()]).astype(np.int32)
            text = array.view(np.uint8)
            if offsets[-1] < len(text):  # NumPy pads the shorter ones.
                text = text.reshape(size, width)[np.arange(width) < lengths[:, None]]
            return na.c_array_from_buffers(na.string(), size, [None, offsets, text])
        if array.dtype.kind == "b":
            bits = np.packbits(array, bitorder="little")
            return na.c_array_from_buffers(na.bool_(), size, [None, bits])
        if array.dtype.kind == "f":
            known = np.packbits(~np.isnan(array), bitorder="little")
            return na.c_array_from_buffers(na.float64(), size, [known, array])
        return na.c_array_from_buffers(getattr(na, array.dtype.name)(), size, [None, array])

    def batch(part: Rows) -> Any:
        columns = {name: column(array) for name, array in part.items()}
        fields = na.struct({name: each.schema for name, each in columns.items()})
        return na.c_array_from_buffers(fields, row_count(part), [None], children=columns.values())

    return na.Array.from_chunks([batch(part) for part in joined(parts)])
