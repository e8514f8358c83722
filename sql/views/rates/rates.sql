create or replace view _fcc_rates as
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
from _measured as e
semi join _asked using (code_id, prior_id, channel, decoder, level)
inner join _point_keys as c using (code_id, prior_id, channel, level)
where e.is_best;

comment on view _fcc_rates is
    'A code under one decoder at one noise level: the best estimate of its rates. Start here.';
