create or replace view _exact_curves as
with weighted as (
    select
        e.code_id,
        e.channel,
        e.decoder,
        l.level,
        c.k,
        f.messages_with_0,
        f.messages_with_1,
        _pattern_chance(l.hit_chance, e.hits, c.n - e.unexposed) / e.ties as chance,
        e.bit_errors,
        e.frame_errors,
        e.function_errors,
        e.function_errors_from_0
    from _exact_counts as e
    inner join _codes as c on e.code_id = c.code_id
    inner join _function_facts as f on c.function_id = f.function_id
    inner join _levels as l on e.channel = l.channel and c.k = l.k and c.n = l.n
    where coalesce(e.level, l.level) = l.level
)

select
    code_id::bigint as code_id,
    channel::varchar as channel,
    decoder::varchar as decoder,
    level::double as level,
    sum(chance * bit_errors / (k << k))::double as data_ber,
    sum(chance * frame_errors / (1 << k))::double as fer,
    sum(chance * function_errors / (1 << k))::double as func_ber,
    sum(chance * function_errors_from_0 / messages_with_0)::double as rate_0_to_1,
    sum(chance * (function_errors - function_errors_from_0) / messages_with_1)::double as rate_1_to_0
from weighted
group by code_id, channel, decoder, level;

comment on view _exact_curves is 'Internal. Exact hard-decision rates at every level in _levels.';
