"""What an ingest asks of the store: which codes it has, and how far their points have come."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import AnyCode
from fcc.codes.function import AnyFunction
from fcc.codes.kinds import code_class
from fcc.codes.priors import Prior
from fcc.rates import TRANSITIONS
from fcc.store.code_rows import function_id, prior_id
from fcc.store.count_rows import UNCODED
from fcc.store.opening import reading

_OF_CODES = "code_id in (select unnest($codes::bigint[]))"
# A prior's id tells its function too, so one list serves codes of several.
_OF_PRIORS = "prior_id in (select unnest($priors::bigint[]))"
TOO_SMALL = 1e-300  # A double cannot hold a rate and its margin below this.


class Groups(NamedTuple):
    """A stored enumeration. The arrays are in the order of the group numbers."""

    n: int
    code_count: int
    code_ids: NDArray[np.int64]
    is_chain_leader: NDArray[np.bool_]
    front: NDArray[np.int64]  # code ids, from the greatest upper sum to the greatest cross sum


PointKey: TypeAlias = tuple[int, str, float]  # code_id, decoder, level
SamplingKey: TypeAlias = tuple[int, str, float | None, int]  # the same, and the sampler's edition


class Errors(NamedTuple):
    """The function errors and rejections of Monte Carlo at one point, or as arrays for several."""

    count: Any = 0
    weights: Any = 0.0
    squared_weights: Any = 0.0
    heaviest: Any = 0.0  # the greatest weight of any frame, wrong or not
    rejections: Any = 0

    def plus(self, other: "Errors") -> "Errors":
        sums = (own + more for own, more in zip(self[:3], other[:3], strict=True))
        return Errors._make(
            [*sums, max(self.heaviest, other.heaviest), self.rejections + other.rejections]
        )


@dataclass(frozen=True)
class Inventory:
    """What the store holds, among some codes, under their priors and for one channel and seed."""

    # code_id, function_id, decoder, level
    exact: set[tuple[int, int, str, float | None]] = field(default_factory=set)
    spectra: set[int] = field(default_factory=set)  # code_id
    batches: dict[PointKey, int] = field(default_factory=dict)
    errors: dict[PointKey, Errors] = field(default_factory=dict)
    kept_frames: dict[PointKey, int] = field(default_factory=dict)
    sampled: dict[SamplingKey, set[int]] = field(default_factory=dict)  # batches


class Standing(NamedTuple):
    """How well one method knows a point, over all seeds. A margin is a share of its rate.

    A rate that a partial sum settles counts with that sum's margin, under every method.
    """

    frames: int
    margin: float  # the greatest among the rates that count
    main_margin: float  # the greater of those of func_ber and reject_rate
    func_ber_width: float
    is_known: bool  # whether func_ber is
    is_best: bool
    least_high: float  # the least upper end among the rates that count, and are not settled


def _rows(path: Path, query: str, **parameters: Any) -> list[tuple[Any, ...]]:
    with reading(path) as connection:
        return connection.execute(query, parameters).fetchall()


def stored_function_name(path: Path, function: AnyFunction) -> str | None:
    query = "select function from _function_facts where function_id = $function"
    return next((name for (name,) in _rows(path, query, function=function_id(function))), None)


def stored_prior_name(path: Path, prior: Prior) -> str:
    if prior.is_uniform:
        return prior.name
    query = "select prior from _prior_facts where (function_id, prior_id) = ($function, $prior)"
    [(name,)] = _rows(path, query, function=function_id(prior.function), prior=prior_id(prior))
    return str(name)


def stored_groups(path: Path, function: AnyFunction, t: int) -> Groups | None:
    query = """
        select n, code_count, code_id, is_chain_leader, is_pareto, cross_sum
        from _fcc_dm_groups inner join _function_facts using (function, k)
        where function_id = ? and coalesce(t, ?) = ?
        order by dm_group
    """
    any_group = "select 1 from _groups where function_id = ? limit 1"
    with reading(path) as connection:
        # Planning the view takes far longer than finding that it would be empty.
        if not connection.execute(any_group, [function_id(function)]).fetchall():
            return None
        found = connection.execute(query, [function_id(function), t, t]).fetchnumpy()
    n, sizes, ids, leads, on_front, cross_sums = (np.asarray(column) for column in found.values())
    if not len(ids):
        return None
    front = ids[on_front][np.argsort(cross_sums[on_front])]
    return Groups(int(n[0]), int(sizes.sum()), ids, leads, front)


def stored_code_ids(path: Path, function: AnyFunction, t: int, origin: str) -> NDArray[np.int64]:
    query = """
        select code_id
        from _fcc_codes
        inner join _function_facts using (function, k) inner join _names using (code_id)
        where function_id = $function and coalesce(t, $t) = $t and _names.origin = $origin
        order by dm_group, codewords
    """
    rows = _rows(path, query, function=function_id(function), t=t, origin=origin)
    return np.array([code_id for (code_id,) in rows], np.int64)


def errors_corrected(path: Path, ids: NDArray[np.int64]) -> list[int]:
    """Each t that one of these codes achieves, but 0."""
    query = f"select distinct t from _fcc_codes where t > 0 and {_OF_CODES} order by t"
    return [t for (t,) in _rows(path, query, codes=ids.tolist())]


def stored_baseline(path: Path, function: AnyFunction, t: int) -> int | None:
    query = """
        select min(code_id) from _codes inner join _names using (code_id)
        where function_id = $function and origin = 'baseline'
            and (coalesce(min_distance, _least_distance(pairs)) - 1) // 2 = $t
    """
    [(code_id,)] = _rows(path, query, function=function_id(function), t=t)
    return None if code_id is None else int(code_id)


def known_ids(path: Path, ids: NDArray[np.int64]) -> list[int]:
    """Those that are stored."""
    query = f"select code_id from _codes where {_OF_CODES}"
    return [code_id for (code_id,) in _rows(path, query, codes=ids.tolist())]


def stored_codes(path: Path, ids: NDArray[np.int64], function: AnyFunction) -> dict[int, AnyCode]:
    """Those that are stored, under their names there."""
    query = f"""
        select code_id, name, c.kind, coalesce(codewords, definition)
        from _fcc_codes as c inner join _codes using (code_id) where {_OF_CODES}
    """
    return {
        code_id: code_class(kind).from_definition(text, name, function)
        for code_id, name, kind, text in _rows(path, query, codes=ids.tolist())
    }


def inventory(
    path: Path, ids: NDArray[np.int64], priors: list[int], channel: str, seed: int
) -> Inventory:
    query = f"""
        select work, code_id, decoder, level, function_id, edition, batch, frames,
            errors, weights, squared_weights, heaviest, rejections
        from _ledger
        where {_OF_CODES} and {_OF_PRIORS}
            and coalesce(channel, $channel) = $channel and coalesce(seed, $seed) = $seed
        order by batch, frames
    """
    found, codes = Inventory(), [*ids.tolist(), UNCODED]
    for row in _rows(path, query, codes=codes, priors=priors, channel=channel, seed=seed):
        work, point, (function, edition, batch, frames) = row[0], row[1:4], row[4:8]
        if work == "monte-carlo" and batch == found.batches.get(point, 0):  # with no gap before it
            found.batches[point] = batch + 1
            found.errors[point] = found.errors.get(point, Errors()).plus(Errors(*row[8:]))
        elif work == "importance":
            found.sampled.setdefault((*point, edition), set()).add(batch)
        elif work == "single frames":
            found.kept_frames[point] = frames
        elif work == "exact":
            found.exact.add((point[0], function, *point[1:]))
        elif work == "spectra":
            found.spectra.add(point[0])
    return found


def standings(
    path: Path,
    ids: NDArray[np.int64],
    priors: list[int],
    channel: str,
    weighted: list[int],
    goal: float,
) -> dict[PointKey, dict[str, Standing]]:
    """By point and method. A sum settles a rate if its margin is within `goal`.

    A constant function's func_ber is 0, and needs no margin. The two transition rates need one
    for the codes that are `weighted`, where one value may be far rarer than the other.
    """
    query = f"""
        with counted as (
            select *,
                coalesce(sum_high - sum_low <= $goal * sum_low, false) as is_settled,
                if(rate in {TRANSITIONS},
                    list_contains($weighted::bigint[], code_id) and high >= {TOO_SMALL},
                    rate <> 'func_ber' or not is_constant
                ) as counts,
                case
                    when not counts or least(high, sum_high) < {TOO_SMALL} then 0
                    when is_settled then (sum_high - sum_low) / sum_low
                    when estimate > 0 then greatest(high - estimate, estimate - low) / estimate
                    else 'infinity'::double
                end as margin,
                is_settled or _is_known(low, high) or not counts as is_known
            from _ranked
            inner join _codes using (code_id) inner join _function_facts using (function_id)
            where channel = $channel and {_OF_CODES} and {_OF_PRIORS}
        )
        select code_id, decoder, level, method, coalesce(max(frames), 0), max(margin),
            max(if(rate in ('func_ber', 'reject_rate'), margin, 0)),
            _pick(rate, 'func_ber', least(high - low, sum_high - sum_low)),
            bool_and(is_known or rate <> 'func_ber'), bool_or(is_best),
            min(if(counts and not is_settled and method <> 'exact', high, 1))
        from counted group by code_id, decoder, level, method
    """
    found: dict[PointKey, dict[str, Standing]] = defaultdict(dict)
    given = {
        "codes": ids.tolist(),
        "priors": priors,
        "channel": channel,
        "weighted": weighted,
        "goal": goal,
    }
    for row in _rows(path, query, **given):
        found[row[:3]][row[3]] = Standing(*row[4:])
    return found
