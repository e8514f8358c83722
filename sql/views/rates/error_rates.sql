create or replace view _fcc_error_rates as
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
    r.frames::bigint as frames,
    r.bit_errors::bigint as bit_errors,
    r.frame_errors::bigint as frame_errors,
    r.function_errors::bigint as function_errors,
    r.errors_0_to_1::bigint as errors_0_to_1,
    r.errors_1_to_0::bigint as errors_1_to_0,
    r.stop_reason::varchar as stop_reason,
    r.data_ber::double as data_ber,
    r.data_ber_low::double as data_ber_low,
    r.data_ber_high::double as data_ber_high,
    r.fer::double as fer,
    r.fer_low::double as fer_low,
    r.fer_high::double as fer_high,
    r.func_ber::double as func_ber,
    r.func_ber_low::double as func_ber_low,
    r.func_ber_high::double as func_ber_high,
    r.rate_0_to_1::double as rate_0_to_1,
    r.rate_0_to_1_low::double as rate_0_to_1_low,
    r.rate_0_to_1_high::double as rate_0_to_1_high,
    r.rate_1_to_0::double as rate_1_to_0,
    r.rate_1_to_0_low::double as rate_1_to_0_low,
    r.rate_1_to_0_high::double as rate_1_to_0_high
from _simulated_rates as r
inner join _point_keys as c on r.code_id = c.code_id and r.channel = c.channel and r.level = c.level
where c.is_classic;

comment on view _fcc_error_rates is
    'A code under one decoder at one SNR: simulated error rates, with 95% intervals. AWGN only.';
