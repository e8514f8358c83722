"""What an ingest asks of the store: which codes it has, and how far their points have come."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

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


PointKey: TypeAlias = tuple[int, str, float]  # code_id, decoder, level


@dataclass(frozen=True)
class Inventory:
    """What the store holds, among some codes, for one channel and seed."""

    exact: set[tuple[int, float | None]]  # code_id, and the level of hard-map
    uncoded: set[int]  # function_id
    batches: dict[PointKey, tuple[int, int]]  # batches, function errors
    kept_frames: dict[PointKey, int]
    weighed: dict[PointKey, set[int]]  # batches


class Standing(NamedTuple):
    """How well one method knows a point, over all seeds."""

    frames: int
    margin: float  # the greatest of data_ber's, fer's and func_ber's, as a share of the rate
    func_ber_width: float
    is_best: bool
    least_high: float  # the least upper end of the three intervals


def _rows(path: Path, query: str, **parameters: Any) -> list[tuple[Any, ...]]:
    with reading(path) as connection:
        return connection.execute(query, parameters).fetchall()


def stored_function_name(path: Path, function: Function) -> str | None:
    query = "select function from _function_facts where function_id = $function"
    return next((name for (name,) in _rows(path, query, function=function_id(function))), None)


def stored_groups(path: Path, function: Function, t: int) -> Groups | None:
    query = """
        select n, code_count, code_id, is_chain_leader, is_pareto, cross_sum
        from _fcc_dm_groups inner join _function_facts using (function, k)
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
        from _fcc_codes
        inner join _function_facts using (function, k) inner join _names using (code_id)
        where function_id = $function and coalesce(t, $t) = $t and _names.origin = $origin
        order by dm_group, codewords
    """
    rows = _rows(path, query, function=function_id(function), t=t, origin=origin)
    return np.array([code_id for (code_id,) in rows], np.int64)


def stored_baseline(path: Path, function: Function, t: int) -> int | None:
    query = """
        select min(code_id) from _codes inner join _names using (code_id)
        where function_id = $function and origin = 'baseline'
            and (_least_distance(pairs) - 1) // 2 = $t
    """
    [(code_id,)] = _rows(path, query, function=function_id(function), t=t)
    return None if code_id is None else int(code_id)


def stored_codes(path: Path, ids: NDArray[np.int64]) -> dict[int, tuple[str, int, Words]]:
    """The name, length and codewords of those codes that are stored."""
    query = (
        "select code_id, name, c.n, words from _fcc_codes join _codes as c using (code_id) where "
        f"{_OF_CODES}"
    )
    rows = _rows(path, query, codes=ids.tolist())
    return {code_id: (name, n, np.array(words, np.uint64)) for code_id, name, n, words in rows}


def inventory(path: Path, ids: NDArray[np.int64], channel: str, seed: int) -> Inventory:
    mine, point = f"{_OF_CODES} and channel = $channel and seed = $seed", "code_id, decoder, level"
    query = f"""
        with by_batch as (
            select code_id, decoder, coalesce(ebn0_db, p) as level, batch,
                sum(frames * function_error::integer) as errors
            from _fcc_all_frame_counts where {mine} group by {point}, batch
            qualify row_number() over (partition by {point} order by batch) = batch + 1
        )
        select 'batches', {point}, [count(*), sum(errors)] from by_batch group by {point}
        union all
        select 'kept', {point}, [max(frames)] from _kept_frames where {mine} group by {point}
        union all
        select 'weighed', {point}, list(batch) from _importance_sums where {mine} group by {point}
        union all
        select distinct 'exact', code_id, '', level, [0] from _exact_counts where channel = $channel
        union all
        select 'uncoded', function_id, '', 0, [0] from _uncoded_counts where channel = $channel
    """
    found: dict[str, dict[Any, Any]] = defaultdict(dict)
    for kind, *key, numbers in _rows(path, query, codes=ids.tolist(), channel=channel, seed=seed):
        found[kind][tuple(key)] = tuple(numbers)
    return Inventory(
        exact={(code_id, level) for code_id, _, level in found["exact"]},
        uncoded={key[0] for key in found["uncoded"]},
        batches=found["batches"],
        kept_frames={key: frames for key, (frames,) in found["kept"].items()},
        weighed={key: set(batches) for key, batches in found["weighed"].items()},
    )


def standings(
    path: Path, ids: NDArray[np.int64], channel: str
) -> dict[PointKey, dict[str, Standing]]:
    """By point and sampling method. A constant function's func_ber is 0, and needs no margin."""
    margins = (
        f"if({r} > 0, greatest({r}_high - {r}, {r} - {r}_low) / {r}, 'infinity'::double)"
        for r in ("data_ber", "fer", "func_ber")
    )
    query = """
        select code_id, decoder, level, method, frames,
            greatest({}, {}, if(list_sum(cross_pairs) = 0, 0, {})),
            func_ber_high - func_ber_low, is_best,
            least(data_ber_high, if(list_sum(cross_pairs) = 0, 1, func_ber_high))
        from _measured inner join _codes using (code_id)
        where method <> 'exact' and channel = $channel and
    """.format(*margins)
    found: dict[PointKey, dict[str, Standing]] = defaultdict(dict)
    for row in _rows(path, query + _OF_CODES, codes=ids.tolist(), channel=channel):
        found[row[:3]][row[3]] = Standing(*row[4:])
    return found
