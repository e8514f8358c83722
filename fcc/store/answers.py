"""The rates of an ingest's codes at one level, for the last lines of its summary."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fcc.store import views
from fcc.store.opening import reading
from fcc.store.ranking import Measured


class Placing(NamedTuple):
    """One code's rate at the level where the codes are compared."""

    k: int
    decoder: str
    rate: str
    level: float
    name: str
    uncoded: float | None
    guessing: float | None
    is_identity: bool
    is_baseline: bool
    code: dict[str, Any]  # its `code_id`, and what `in_order_of_preference` needs to break a tie
    measured: Measured


# Codes are compared at the quietest level at which most of them have two rates known: `func_ber`,
# and `data_ber` or, under a decoder that rejects, `reject_rate`. All decoders that reject share one
# level. `asked_level` is on the user's scale, Eb/N0 or Es/N0; for an uncoded message the two agree.
_QUERY = """
    with compared as (
        select asked_level, code_id, name, k, n, dm_group, prior_id, channel, decoder, p,
            rate, estimate, low, high, _is_known(low, high) as is_known,
            if(_rejects(decoder), 'rejecting', decoder) as table_of,
            code_id in (select unnest($baselines::bigint[])) as is_baseline,
            abs(asked_level - coalesce(if($is_esn0, esn0_db, ebn0_db), p)) as gap
        from _best
        semi join _asked using (code_id, prior_id, channel, decoder, level)
        inner join _point_keys using (code_id, prior_id, channel, level)
        cross join (select unnest($values::double[]) as asked_level)
        where code_id in (select unnest($codes::bigint[])) and channel = $channel
            and prior in (select unnest($priors::varchar[]))
            and decoder in (select unnest($decoders::varchar[]))
            and rate in ('func_ber', if(_rejects(decoder), 'reject_rate', 'data_ber'))
            and gap <= if(p is null, 1e-4, 0)
        qualify 1 = row_number() over (
            partition by code_id, decoder, ebn0_db, p, rate order by gap
        )
    ),
    points as (
        select k, table_of, asked_level, p, count_if(is_known) = 2 as knows_both,
            bool_or(rate = 'func_ber' and estimate > 0) as has_errors
        from compared where not is_baseline group by k, table_of, asked_level, p, code_id, decoder
    ),
    chosen as (
        select k, table_of, asked_level from points group by k, table_of, asked_level
        qualify 1 = row_number() over (partition by k, table_of order by
            count_if(knows_both) desc, count_if(has_errors) desc,
            if(max(p) is null, -asked_level, asked_level) * if(bool_or(knows_both), 1, -1)
        )
    ),
    uncoded as (
        select function_id, prior_id, channel, level as asked_level, rate, estimate as uncoded
        from _exact_curves where code_id is null
    )
    select k, decoder, rate, asked_level, name, uncoded,
        if(rate = 'func_ber', guessing_func_ber, null), is_identity, is_baseline,
        {'code_id': code_id, 'n': n}, estimate, low, high, is_known
    from compared semi join chosen using (k, table_of, asked_level)
    inner join (select code_id, function_id from _codes) using (code_id)
    inner join (select function_id, is_identity from _function_facts) using (function_id)
    inner join _prior_facts using (function_id, prior_id)
    left join uncoded using (function_id, prior_id, channel, asked_level, rate)
    order by k, dm_group, len(name), name
"""
_TIE_BREAKERS = """
    select code_id, {'is_pareto': coalesce(is_pareto, origin = 'front'), 'cross_sum': cross_sum,
        'upper_sum': upper_sum}
    from _fcc_codes left join (select code_id, is_pareto from _fcc_dm_groups) using (code_id)
    where code_id in (select unnest(?::bigint[]))
"""


def best_codes(
    path: Path,
    code_ids: Sequence[int],
    baseline_ids: Sequence[int],
    priors: Sequence[str],
    channel: str,
    decoders: Sequence[str],
    values: Sequence[float],
    is_esn0: bool,
) -> tuple[list[Placing], str]:
    """The placings, and this store's name for `rates`."""
    parameters = {"codes": code_ids, "channel": channel, "decoders": decoders, "values": values}
    with reading(path) as connection:
        found = connection.execute(
            _QUERY, parameters | {"is_esn0": is_esn0, "priors": priors, "baselines": baseline_ids}
        ).fetchall()
        placings = [Placing._make([*row[:-4], Measured(*row[-4:])]) for row in found]
        if len(code_ids) > 1:
            tie_breakers = dict(connection.execute(_TIE_BREAKERS, [code_ids]).fetchall())
            for each in placings:
                each.code.update(tie_breakers[each.code["code_id"]])
        return placings, views.name_of(connection, "rates")
