create or replace view _fcc_error_rates as
select
    code_id, name, function, k, n, t, dm_group, decoder, ebn0_db, esn0_db,
    r.* exclude (code_id, channel, decoder, level)
from _simulated_rates as r
inner join _point_keys using (code_id, channel, level)
where is_classic;

comment on view _fcc_error_rates is
    'A code under one decoder at one SNR: simulated error rates, with 95% intervals. AWGN only.';
