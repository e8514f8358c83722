create or replace view _exact_curves as
with weighted as (
    select
        nullif(e.code_id, 0) as code_id,
        e.function_id,
        e.channel,
        e.decoder,
        l.level,
        f.k,
        f.messages_with_0,
        f.messages_with_1,
        _pattern_chance(l.hit_chance, e.hits, l.n - e.unexposed) / e.ties as chance,
        e.bit_errors,
        e.frame_errors,
        e.function_errors,
        e.function_errors_from_0
    from _exact_counts as e
    left join _codes as c on e.code_id = c.code_id
    inner join _function_facts as f on e.function_id = f.function_id
    inner join _levels as l on e.channel = l.channel and f.k = l.k and coalesce(c.n, f.k) = l.n
    where coalesce(e.level, l.level) = l.level
),

sums as (
    select
        nullif(s.code_id, 0) as code_id, s.function_id, s.prior_id, s.channel, s.decoder, l.level,
        coalesce(_hits_chance(l.hit_chance, s.hits, l.n), 1) as chance,
        s.data_ber, s.fer, s.func_ber, s.rate_0_to_1, s.rate_1_to_0
    from _exact_sums as s
    inner join _functions as f on s.function_id = f.function_id
    left join _codes as c on s.code_id = c.code_id
    inner join _levels as l on s.channel = l.channel and f.k = l.k and coalesce(c.n, f.k) = l.n
    where coalesce(s.level, l.level) = l.level
),

terms as (
    select
        code_id, function_id, 0 as prior_id, channel, decoder, level, chance,
        bit_errors / (k << k) as data_ber,
        frame_errors / (1 << k) as fer,
        function_errors / (1 << k) as func_ber,
        function_errors_from_0 / messages_with_0 as rate_0_to_1,
        (function_errors - function_errors_from_0) / messages_with_1 as rate_1_to_0
    from weighted
    union all
    from sums
)

select
    code_id, function_id, prior_id::bigint as prior_id, channel, decoder, level,
    sum(chance * data_ber)::double as data_ber,
    sum(chance * fer)::double as fer,
    sum(chance * func_ber)::double as func_ber,
    sum(chance * rate_0_to_1)::double as rate_0_to_1,
    sum(chance * rate_1_to_0)::double as rate_1_to_0
from terms
group by code_id, function_id, prior_id, channel, decoder, level;

comment on view _exact_curves is
    'Internal. Exact hard-decision rates at every level in _levels. Uncoded ones have no code_id.';
