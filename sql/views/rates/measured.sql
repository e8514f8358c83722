create or replace view _measured as
with by_method as (
    select
        code_id, 0 as prior_id, channel, decoder, level, 'monte-carlo' as method, frames,
        data_ber, data_ber_low, data_ber_high,
        fer, fer_low, fer_high,
        func_ber, func_ber_low, func_ber_high,
        rate_0_to_1, rate_0_to_1_low, rate_0_to_1_high,
        rate_1_to_0, rate_1_to_0_low, rate_1_to_0_high
    from _simulated_rates
    union all
    select
        code_id, prior_id, channel, decoder, level, method, frames,
        data_ber, data_ber_low, data_ber_high,
        fer, fer_low, fer_high,
        func_ber, func_ber_low, func_ber_high,
        rate_0_to_1, rate_0_to_1_low, rate_0_to_1_high,
        rate_1_to_0, rate_1_to_0_low, rate_1_to_0_high
    from _weighted_rates
    union all
    select
        code_id, prior_id, channel, decoder, level, 'exact', null,
        data_ber, data_ber, data_ber,
        fer, fer, fer,
        func_ber, func_ber, func_ber,
        rate_0_to_1, rate_0_to_1, rate_0_to_1,
        rate_1_to_0, rate_1_to_0, rate_1_to_0
    from _exact_curves semi join _points using (code_id, prior_id, channel, level)
)

select
    code_id::bigint as code_id,
    prior_id::bigint as prior_id,
    channel::varchar as channel,
    decoder::varchar as decoder,
    level::double as level,
    method::varchar as method,
    frames::bigint as frames,
    data_ber::double as data_ber,
    data_ber_low::double as data_ber_low,
    data_ber_high::double as data_ber_high,
    fer::double as fer,
    fer_low::double as fer_low,
    fer_high::double as fer_high,
    func_ber::double as func_ber,
    func_ber_low::double as func_ber_low,
    func_ber_high::double as func_ber_high,
    rate_0_to_1::double as rate_0_to_1,
    rate_0_to_1_low::double as rate_0_to_1_low,
    rate_0_to_1_high::double as rate_0_to_1_high,
    rate_1_to_0::double as rate_1_to_0,
    rate_1_to_0_low::double as rate_1_to_0_low,
    rate_1_to_0_high::double as rate_1_to_0_high,
    (row_number() over (
        partition by code_id, prior_id, channel, decoder, level
        order by method <> 'exact', func_ber_high - func_ber_low, method
    ) = 1)::boolean as is_best
from by_method;

comment on view _measured is 'Internal. The rates of a point by each method but the bound.';
