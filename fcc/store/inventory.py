"""What an ingest asks of the store: which codes it has, and how far their points have come."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words
from fcc.codes.function import Function
from fcc.store.code_rows import function_id
from fcc.store.opening import reading

_OF_CODES = "code_id in (select unnest($codes::bigint[]))"


class Groups(NamedTuple):
    """A stored enumeration. The arrays are in the order of the group numbers."""

    n: int
    code_count: int
    code_ids: NDArray[np.int64]
    is_chain_leader: NDArray[np.bool_]
    front: NDArray[np.int64]  # code ids, from the greatest upper sum to the greatest cross sum


@dataclass(frozen=True)
class Inventory:
    """What the store holds, among some codes, for one seed."""

    exact: set[int]
    batches: dict[tuple[int, str, float], tuple[int, int]]  # batches, function errors
    kept_frames: dict[tuple[int, str, float], int]
    importance_batches: set[tuple[int, float, int]]


def _rows(path: Path, query: str, **parameters: Any) -> list[tuple[Any, ...]]:
    with reading(path) as connection:
        return connection.execute(query, parameters).fetchall()


def stored_function_name(path: Path, function: Function) -> str | None:
    query = "select function from _function_facts where function_id = $function"
    return next((name for (name,) in _rows(path, query, function=function_id(function))), None)


def stored_groups(path: Path, function: Function, t: int) -> Groups | None:
    query = """
        select n, code_count, code_id, is_chain_leader, is_pareto, cross_sum
        from dm_groups inner join _function_facts using (function, k)
        where function_id = ? and coalesce(t, ?) = ?
        order by dm_group
    """
    with reading(path) as connection:
        found = connection.execute(query, [function_id(function), t, t]).fetchnumpy()
    n, sizes, ids, leads, on_front, cross_sums = (np.asarray(column) for column in found.values())
    if not len(ids):
        return None
    front = ids[on_front][np.argsort(cross_sums[on_front])]
    return Groups(int(n[0]), int(sizes.sum()), ids, leads, front)


def stored_code_ids(path: Path, function: Function, t: int, origin: str) -> NDArray[np.int64]:
    query = """
        select code_id
        from codes inner join _function_facts using (function, k) inner join _names using (code_id)
        where function_id = $function and coalesce(t, $t) = $t and _names.origin = $origin
        order by dm_group, codewords
    """
    rows = _rows(path, query, function=function_id(function), t=t, origin=origin)
    return np.array([code_id for (code_id,) in rows], np.int64)


def stored_codes(path: Path, ids: NDArray[np.int64]) -> dict[int, tuple[str, int, Words]]:
    """The name, length and codewords of those codes that are stored."""
    query = (
        "select code_id, name, c.n, words from codes join _codes as c using (code_id) where "
        f"{_OF_CODES}"
    )
    rows = _rows(path, query, codes=ids.tolist())
    return {code_id: (name, n, np.array(words, np.uint64)) for code_id, name, n, words in rows}


def inventory(path: Path, ids: NDArray[np.int64], seed: int) -> Inventory:
    mine = f"{_OF_CODES} and seed = $seed"
    point = "code_id, decoder, ebn0_db"
    unbroken_batches = f"""
        with by_batch as (
            select {point}, batch, sum(frames * function_error::integer) as errors
            from frame_counts where {mine} group by {point}, batch
            qualify row_number() over (partition by {point} order by batch) = batch + 1
        )
        select {point}, count(*), sum(errors) from by_batch group by {point}
    """
    queries = (
        unbroken_batches,
        f"select {point}, max(frames) from _kept_frames where {mine} group by {point}",
        f"select distinct code_id, ebn0_db, batch from _importance_sums where {mine}",
    )
    parameters = {"codes": ids.tolist(), "seed": seed}
    with reading(path) as connection:
        exact = connection.sql("select distinct code_id from _exact_counts").fetchall()
        batches, kept, weighed = [connection.execute(q, parameters).fetchall() for q in queries]
    return Inventory(
        exact={code_id for (code_id,) in exact},
        batches={row[:3]: row[3:] for row in batches},
        kept_frames={row[:3]: row[3] for row in kept},
        importance_batches=set(weighed),
    )
