create or replace view importance_error_rates as
with moments as (
    select
        code_id,
        ebn0_db,
        rate,
        sum(frames)::double as frames,
        max(scale) as scale,
        sum(weight_sum) / sum(frames) as mean,
        sum(weight_square_sum) / sum(frames) as mean_square
    from _importance_sums
    group by code_id, ebn0_db, rate
),

margins as (
    select
        code_id,
        ebn0_db,
        rate,
        frames,
        scale * mean as estimate,
        -- At high SNR all weights may be equal. The second term allows for those not yet seen.
        scale * sqrt(
            3.841458820694124e0 * greatest(mean_square - mean * mean, 0) / frames + pow(3 / frames, 2)
        ) as margin
    from moments
),

intervals as (
    select
        code_id,
        ebn0_db,
        max(frames) as frames,
        map(list(rate), list(estimate)) as estimate,
        map(list(rate), list(greatest(estimate - margin, 0))) as low,
        map(list(rate), list(estimate + margin)) as high
    from margins
    group by code_id, ebn0_db
)

select
    i.code_id::bigint as code_id,
    c.name::varchar as name,
    c.function::varchar as function,
    c.k::integer as k,
    c.n::integer as n,
    c.t::integer as t,
    c.dm_group::integer as dm_group,
    'soft'::varchar as decoder,
    i.ebn0_db::double as ebn0_db,
    s.esn0_db::double as esn0_db,
    i.frames::bigint as frames,
    i.estimate['data_ber']::double as data_ber,
    i.low['data_ber']::double as data_ber_low,
    i.high['data_ber']::double as data_ber_high,
    i.estimate['fer']::double as fer,
    i.low['fer']::double as fer_low,
    i.high['fer']::double as fer_high,
    i.estimate['func_ber']::double as func_ber,
    i.low['func_ber']::double as func_ber_low,
    i.high['func_ber']::double as func_ber_high,
    i.estimate['rate_0_to_1']::double as rate_0_to_1,
    i.low['rate_0_to_1']::double as rate_0_to_1_low,
    i.high['rate_0_to_1']::double as rate_0_to_1_high,
    i.estimate['rate_1_to_0']::double as rate_1_to_0,
    i.low['rate_1_to_0']::double as rate_1_to_0_low,
    i.high['rate_1_to_0']::double as rate_1_to_0_high
from intervals as i
inner join codes as c on i.code_id = c.code_id
inner join _snrs as s on c.k = s.k and c.n = s.n and i.ebn0_db = s.ebn0_db;

comment on view importance_error_rates is
    'A code under soft decoding at one SNR: rates by importance sampling, with 95% intervals.';
