"""The results of `design` that a store keeps."""

from pathlib import Path
from typing import NamedTuple

from fcc.errors import encodable
from fcc.store.appending import insert_missing
from fcc.store.code_rows import now
from fcc.store.opening import reading, writing


class CaseKey(NamedTuple):
    function_id: int
    q: int
    metric: str
    k: int
    t: int
    data_distance: int


class Entry(NamedTuple):
    redundancy: int
    lower_bound: int
    proof: str
    whole_message_least: int
    whole_message_most: int | None
    codewords: str | None
    parities: str | None


def best_entry(path: Path, case: CaseKey) -> Entry | None:
    """The best of each bound for a case, under whatever name its function was given."""
    keys = case._asdict()
    query = f"""
        select min(redundancy), max(lower_bound), first(proof order by lower_bound desc, added_at),
            max(whole_message_least), min(whole_message_most),
            first(codewords order by redundancy, added_at, codewords),
            first(parities order by redundancy, added_at, parities)
        from _designs where {" and ".join(f"{column} = ${column}" for column in keys)}
    """
    with reading(path) as connection:
        [row] = connection.execute(query, keys).fetchall()
    return None if row[0] is None else Entry(*row)


def add_entry(path: Path, case: CaseKey, function: str, entry: Entry) -> None:
    row = case._asdict() | entry._asdict() | {"function": encodable(function), "added_at": now()}
    row |= {"distance": None, "also": "", "also_id": 0, "encoder": "systematic"}
    with writing(path) as connection:
        connection.execute("create temp table _fcc_entry as from _designs limit 0")
        values = ", ".join(f"${column}" for column in row)
        connection.execute(f"insert into _fcc_entry ({', '.join(row)}) values ({values})", row)
        insert_missing(connection, {"_designs": "_fcc_entry"}, lone_runs=False)
