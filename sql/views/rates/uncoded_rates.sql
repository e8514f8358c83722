create or replace view _fcc_uncoded_rates as
select
    f.function::varchar as function,
    f.k::integer as k,
    l.channel::varchar as channel,
    l.ebn0_db::double as ebn0_db,
    l.esn0_db::double as esn0_db,
    l.p::double as p,
    r.data_ber::double as data_ber,
    r.fer::double as fer,
    r.func_ber::double as func_ber,
    r.rate_0_to_1::double as rate_0_to_1,
    r.rate_1_to_0::double as rate_1_to_0,
    priors.prior::varchar as prior,
    priors.guessing_func_ber::double as guessing_func_ber
from _exact_curves as r
inner join _function_facts as f on r.function_id = f.function_id
inner join _prior_facts as priors on r.function_id = priors.function_id and r.prior_id = priors.prior_id
inner join _levels as l on r.channel = l.channel and f.k = l.k and f.k = l.n and r.level = l.level
where r.code_id is null;

comment on view _fcc_uncoded_rates is
    'A function at one noise level: exact rates of the hard decoder with no parity bits.';
