create or replace view _uncoded_rates as
with by_flips as (
    select
        f.function,
        f.k,
        s.ebn0_db,
        s.pairwise_errors[1] as flip_chance,
        unnest(range(1, f.k + 1)) as flips,
        unnest(f.cross_pairs) as pairs
    from _function_facts as f
    inner join _snrs as s on f.k = s.k and f.k = s.n
)

select
    function::varchar as function,
    k::integer as k,
    ebn0_db::double as ebn0_db,
    max(flip_chance)::double as data_ber,
    sum(2 * pairs * _pattern_chance(flip_chance, flips, k) / (1 << k))::double as func_ber
from by_flips
group by function, k, ebn0_db;

comment on view _uncoded_rates is 'Internal. Exact rates when the message is sent with no parity.';
