create or replace view _exact_curves as
with counts as (
    select
        nullif(e.code_id, 0) as code_id, e.function_id, 0 as prior_id, e.channel, e.decoder, l.level,
        _pattern_chance(l.hit_chance, e.hits, l.n - e.unexposed) / e.ties as chance,
        e.bit_errors / (f.k << f.k) as data_ber,
        e.frame_errors / (1 << f.k) as fer,
        e.function_errors / (1 << f.k) as func_ber,
        e.function_errors_from_0 / f.messages_with_0 as rate_0_to_1,
        (e.function_errors - e.function_errors_from_0) / f.messages_with_1 as rate_1_to_0
    from _exact_counts as e
    inner join _function_facts as f on e.function_id = f.function_id
    left join _codes as c on e.code_id = c.code_id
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
)

select
    code_id, function_id, prior_id::bigint as prior_id, channel, decoder, level,
    sum(chance * columns('^(data_ber|fer|func_ber|rate_[01])'))::double as '\0'
from (from counts union all from sums)
group by code_id, function_id, prior_id, channel, decoder, level;

comment on view _exact_curves is
    'Internal. Exact hard-decision rates at every level in _levels. Uncoded ones have no code_id.';
