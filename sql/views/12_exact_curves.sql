create or replace view _exact_curves as
with counts as (
    select
        code_id, function_id, n, channel, decoder, level, hits, unexposed, ties,
        bit_errors, frame_errors, function_errors, function_errors_from_0
    from _exact_counts inner join _codes using (code_id)
    union all
    select
        null, function_id, k, channel, 'hard', null, hits, unexposed, 1,
        bit_errors, frame_errors, function_errors, function_errors_from_0
    from _uncoded_counts inner join _functions using (function_id)
),

weighted as (
    select
        e.code_id,
        e.function_id,
        e.channel,
        e.decoder,
        l.level,
        f.k,
        f.messages_with_0,
        f.messages_with_1,
        _pattern_chance(l.hit_chance, e.hits, e.n - e.unexposed) / e.ties as chance,
        e.bit_errors,
        e.frame_errors,
        e.function_errors,
        e.function_errors_from_0
    from counts as e
    inner join _function_facts as f on e.function_id = f.function_id
    inner join _levels as l on e.channel = l.channel and f.k = l.k and e.n = l.n
    where coalesce(e.level, l.level) = l.level
)

select
    code_id::bigint as code_id,
    function_id::bigint as function_id,
    channel::varchar as channel,
    decoder::varchar as decoder,
    level::double as level,
    sum(chance * bit_errors / (k << k))::double as data_ber,
    sum(chance * frame_errors / (1 << k))::double as fer,
    sum(chance * function_errors / (1 << k))::double as func_ber,
    sum(chance * function_errors_from_0 / messages_with_0)::double as rate_0_to_1,
    sum(chance * (function_errors - function_errors_from_0) / messages_with_1)::double as rate_1_to_0
from weighted
group by code_id, function_id, channel, decoder, level;

comment on view _exact_curves is
    'Internal. Exact hard-decision rates at every level in _levels. Uncoded ones have no code_id.';
