create or replace view _fcc_uncoded_rates as
with weighted as (
    select
        f.function,
        f.k,
        l.channel,
        l.ebn0_db,
        l.esn0_db,
        l.p,
        f.messages_with_0,
        f.messages_with_1,
        _pattern_chance(l.hit_chance, e.hits, f.k - e.unexposed) as chance,
        e.bit_errors,
        e.frame_errors,
        e.function_errors,
        e.function_errors_from_0
    from _uncoded_counts as e
    inner join _function_facts as f on e.function_id = f.function_id
    inner join _levels as l on e.channel = l.channel and f.k = l.k and f.k = l.n
)

select
    function::varchar as function,
    k::integer as k,
    channel::varchar as channel,
    ebn0_db::double as ebn0_db,
    esn0_db::double as esn0_db,
    p::double as p,
    sum(chance * bit_errors / (k << k))::double as data_ber,
    sum(chance * frame_errors / (1 << k))::double as fer,
    sum(chance * function_errors / (1 << k))::double as func_ber,
    sum(chance * function_errors_from_0 / messages_with_0)::double as rate_0_to_1,
    sum(chance * (function_errors - function_errors_from_0) / messages_with_1)::double as rate_1_to_0
from weighted
group by function, k, channel, ebn0_db, esn0_db, p;

comment on view _fcc_uncoded_rates is
    'A function at one noise level: exact rates of the hard decoder with no parity bits.';
