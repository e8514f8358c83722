create or replace view _fcc_exact_error_rates as
select
    c.code_id::bigint as code_id,
    c.name::varchar as name,
    c.function::varchar as function,
    c.k::integer as k,
    c.n::integer as n,
    c.t::integer as t,
    c.dm_group::integer as dm_group,
    r.decoder::varchar as decoder,
    c.ebn0_db::double as ebn0_db,
    c.esn0_db::double as esn0_db,
    r.data_ber::double as data_ber,
    r.fer::double as fer,
    r.func_ber::double as func_ber,
    r.rate_0_to_1::double as rate_0_to_1,
    r.rate_1_to_0::double as rate_1_to_0
from _exact_curves as r
inner join _point_keys as c on r.code_id = c.code_id and r.channel = c.channel and r.level = c.level
where c.is_classic and r.prior_id = 0;

comment on view _fcc_exact_error_rates is
    'A code under one hard decoder at one SNR: exact error rates, with no sampling. AWGN only.';
