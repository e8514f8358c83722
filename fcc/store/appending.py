"""Add rows that the store does not have yet. Ingests and merges both come through here."""

from collections.abc import Mapping
from pathlib import Path

import pyarrow as pa

from fcc.store.connection import Connection
from fcc.store.opening import writing

_POINT = "code_id, decoder, ebn0_db, seed"

# For each table: the table that lists what is stored, and the columns that identify it there.
# A table comes before the one that lists its contents.
IDENTITIES = {
    "_functions": ("_functions", "function_id"),
    "_codes": ("_codes", "code_id"),
    "_names": ("_names", "code_id, origin"),
    "_groups": ("_groups", "code_id"),
    "_snrs": ("_snrs", "k, n, ebn0_db"),
    "_points": ("_points", "code_id, ebn0_db"),
    "frame_counts": ("_batches", f"{_POINT}, batch"),
    "_batches": ("_batches", f"{_POINT}, batch"),
    "frames": ("_kept_frames", _POINT),
    "_kept_frames": ("_kept_frames", f"{_POINT}, frames"),
    "_stops": ("_stops", f"{_POINT}, frames"),
    "_exact_counts": ("_exact_counts", "code_id"),
    "_importance_sums": ("_importance_sums", "code_id, ebn0_db, seed, batch"),
    "_runs": ("_runs", "run_id"),
}


def append(path: Path, tables: Mapping[str, pa.Table], patience: float | None = None) -> None:
    with writing(path, patience) as connection:
        for name, rows in tables.items():
            connection.register(f"new_{name}", rows)
        insert_missing(connection, {name: f"new_{name}" for name in tables}, lone_runs=False)


def insert_missing(
    connection: Connection, sources: Mapping[str, str], lone_runs: bool
) -> dict[str, int]:
    """Copy from each table's source in one transaction, and count the rows added.

    Without `lone_runs`, a run is recorded only along with something else.
    """
    added: dict[str, int] = {}
    connection.begin()
    for table in IDENTITIES:
        if table in sources and (table != "_runs" or lone_runs or any(added.values())):
            missing = _missing_rows(table, sources[table])
            [(added[table],)] = connection.execute(
                f"insert into {table} by name {missing}"
            ).fetchall()
    connection.commit()
    return added


def _missing_rows(table: str, source: str) -> str:
    listing, identity = IDENTITIES[table]
    if table == "frames":  # Those kept are always a point's first.
        kept = f"select {identity}, max(frames) as kept from {listing} group by {identity}"
        return (
            f"select new.* from {source} as new left join ({kept}) using ({identity}) "
            "where frame >= coalesce(kept, 0)"
        )
    return f"select new.* from {source} as new anti join {listing} using ({identity})"
