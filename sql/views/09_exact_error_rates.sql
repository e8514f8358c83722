create or replace view exact_error_rates as
select
    e.code_id::bigint as code_id,
    c.name::varchar as name,
    c.function::varchar as function,
    c.k::integer as k,
    c.n::integer as n,
    c.t::integer as t,
    c.dm_group::integer as dm_group,
    e.decoder::varchar as decoder,
    e.ebn0_db::double as ebn0_db,
    e.esn0_db::double as esn0_db,
    e.data_ber::double as data_ber,
    e.fer::double as fer,
    e.func_ber::double as func_ber,
    e.rate_0_to_1::double as rate_0_to_1,
    e.rate_1_to_0::double as rate_1_to_0
from _exact_curves as e
inner join _points as p on e.code_id = p.code_id and e.ebn0_db = p.ebn0_db
inner join codes as c on e.code_id = c.code_id;

comment on view exact_error_rates is
    'A code under one hard decoder at one SNR: exact error rates, with no sampling.';
