create or replace view _fcc_importance_error_rates as
select
    code_id, name, function, k, n, t, dm_group, decoder, ebn0_db, esn0_db, frames,
    columns('^(data_ber|fer|func_ber|rate_[01])')
from _weighted_rates
inner join _point_keys using (code_id, prior_id, channel, level)
where is_classic and decoder in ('soft', 'soft-map');

comment on view _fcc_importance_error_rates is
    'A code under soft decoding at one SNR: rates by importance sampling, with 95% intervals. AWGN only.';
