create or replace view _fcc_uncoded_rates as
select
    function, k, channel, ebn0_db, esn0_db, p,
    columns('^(data_ber|fer|func_ber|rate_[01])'), prior, guessing_func_ber
from _exact_curves
inner join _function_facts using (function_id)
inner join _prior_facts using (function_id, prior_id)
inner join _levels using (channel, k, level)
where code_id is null and n = k;

comment on view _fcc_uncoded_rates is
    'A function at one noise level: exact rates of the hard decoder with no parity bits.';
