create or replace view _fcc_estimates as
with by_method as (
    select
        code_id, prior_id, channel, decoder, level, method, frames,
        data_ber, data_ber_low, data_ber_high,
        fer, fer_low, fer_high,
        func_ber, func_ber_low, func_ber_high,
        rate_0_to_1, rate_0_to_1_low, rate_0_to_1_high,
        rate_1_to_0, rate_1_to_0_low, rate_1_to_0_high
    from _measured
    union all
    select
        code_id, prior_id, channel, decoder, level, 'union-bound', null,
        data_ber, 0 * data_ber, data_ber,
        fer, 0 * fer, fer,
        func_ber, 0 * func_ber, func_ber,
        rate_0_to_1, 0 * rate_0_to_1, rate_0_to_1,
        rate_1_to_0, 0 * rate_1_to_0, rate_1_to_0
    from _union_bounds
)

select
    c.code_id::bigint as code_id,
    c.name::varchar as name,
    c.function::varchar as function,
    c.k::integer as k,
    c.n::integer as n,
    c.t::integer as t,
    c.dm_group::integer as dm_group,
    c.channel::varchar as channel,
    e.decoder::varchar as decoder,
    c.ebn0_db::double as ebn0_db,
    c.esn0_db::double as esn0_db,
    c.p::double as p,
    e.method::varchar as method,
    e.frames::bigint as frames,
    e.data_ber::double as data_ber,
    e.data_ber_low::double as data_ber_low,
    e.data_ber_high::double as data_ber_high,
    e.fer::double as fer,
    e.fer_low::double as fer_low,
    e.fer_high::double as fer_high,
    e.func_ber::double as func_ber,
    e.func_ber_low::double as func_ber_low,
    e.func_ber_high::double as func_ber_high,
    e.rate_0_to_1::double as rate_0_to_1,
    e.rate_0_to_1_low::double as rate_0_to_1_low,
    e.rate_0_to_1_high::double as rate_0_to_1_high,
    e.rate_1_to_0::double as rate_1_to_0,
    e.rate_1_to_0_low::double as rate_1_to_0_low,
    e.rate_1_to_0_high::double as rate_1_to_0_high,
    c.prior::varchar as prior
from by_method as e
inner join _point_keys as c using (code_id, prior_id, channel, level);

comment on view _fcc_estimates is
    'A point and a method: rates with 95% intervals. A union bound is an interval from 0.';
