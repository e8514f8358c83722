"""A recording as Parquet. DuckDB reads it, as polars panics at some types that it does not use."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from fcc.errors import InputError, quoted
from fcc.files.recordings.table import Table

_CELLS_AT_ONCE = 1 << 21
_MOST_ENTRIES = 512  # of an array, each of which counts as a column
_FILE = "read_parquet($path, file_row_number = true, hive_partitioning = false)"
_NO_NUMBER = re.compile(r"DATE|TIME|INTERVAL|BLOB|STRUCT|MAP|UNION|\[")


@contextmanager
def _engine() -> Iterator[duckdb.DuckDBPyConnection]:
    try:
        with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
            connection.execute("set enable_progress_bar = false")
            yield connection
    except (duckdb.Error, pl.exceptions.PolarsError):
        raise InputError("It cannot be read as Parquet. Save it again.") from None


def parquet_table(path: Path) -> Table:
    given = {"path": re.sub(r"[*?\[]", r"[\g<0>]", str(path.absolute()))}
    columns: list[tuple[str, str, str]] = []  # each heading, with its SQL and its type
    with _engine() as connection:
        kinds = connection.sql(f"from {_FILE}", params=given).types
        schema = connection.execute("select name, num_children from parquet_schema($path)", given)
        names = _top_names(schema.fetchall())
        # DuckDB 1.4 cannot bind a position such as #1 in every expression.
        source = f"{_FILE} as recording({', '.join(f'c{place}' for place in range(len(names)))})"
        for place, name in enumerate(names):
            column, kind = f"c{place}", str(kinds[place])
            if not kind.endswith("]"):
                columns.append((name, column, kind))
                continue
            [(length,)] = connection.execute(
                f"select mode(len({column})) from {source}", given
            ).fetchall()
            for entry in range(min(length or 0, _MOST_ENTRIES)):
                cell = f"if(len({column}) = {length}, ({column})[{entry + 1}], null)"
                columns.append((f"{name}[{entry}]", cell, kind.rpartition("[")[0]))
        [(rows,)] = connection.execute(f"select count(*) from {_FILE}", given).fetchall()

    def batches(places: Sequence[int]) -> Iterator[pl.DataFrame]:
        cells = ", ".join(f'{_cell(*columns[place])} as "{i}"' for i, place in enumerate(places))
        first = "c0" if columns[0][1:] == ("c0", "VARCHAR") and 0 not in places else "null"
        query = (
            f"select file_row_number + 1 as line, null::varchar as fault, {cells}, "
            f"{first}::varchar as first from {source} "
            "where file_row_number >= $start and file_row_number < $stop"
        )
        with _engine() as connection:
            for start in range(0, rows, step := _CELLS_AT_ONCE // (len(places) + 2)):
                span = {"start": start, "stop": start + step}
                yield pl.DataFrame(connection.sql(query, params=given | span))

    return Table([heading for heading, _, _ in columns], batches, "row")


def _top_names(schema: list[tuple[Any, ...]]) -> list[str]:
    """From the schema's tree, as DuckDB renames columns that differ only in case."""
    names, nested = [], 0
    for name, children in schema[1:]:
        names += [] if nested else [name]
        nested += (children or 0) - bool(nested)
    return names


def _cell(heading: str, column: str, kind: str) -> str:
    """A float keeps its type, which tells whether it may be rounded. All else becomes text."""
    if _NO_NUMBER.search(kind):
        raise InputError(f"The column {quoted(heading)} holds {quoted(kind)}. Give numbers.")
    if kind in ("FLOAT", "DOUBLE"):
        return column
    return f"nullif(trim(({column}){'::integer' * (kind == 'BOOLEAN')}::varchar), '')"
