create or replace view _weighted_rates as
with by_method as (
    select *, 'importance' as method from _importance_intervals
    union all
    select *, 'monte-carlo' from _stratified_intervals
),

intervals as (
    select
        code_id, prior_id, channel, decoder, level, method,
        max(frames) as frames,
        map(list(rate), list(estimate)) as estimate,
        map(list(rate), list(low)) as low,
        map(list(rate), list(high)) as high
    from by_method
    group by code_id, prior_id, channel, decoder, level, method
)

select
    i.code_id, i.prior_id::bigint as prior_id, i.method::varchar as method, i.channel, i.decoder, i.level,
    i.frames::bigint as frames,
    i.estimate['data_ber']::double as data_ber,
    i.low['data_ber']::double as data_ber_low,
    i.high['data_ber']::double as data_ber_high,
    i.estimate['fer']::double as fer,
    i.low['fer']::double as fer_low,
    i.high['fer']::double as fer_high,
    i.estimate['func_ber']::double as func_ber,
    i.low['func_ber']::double as func_ber_low,
    i.high['func_ber']::double as func_ber_high,
    i.estimate['rate_0_to_1']::double as rate_0_to_1,
    i.low['rate_0_to_1']::double as rate_0_to_1_low,
    i.high['rate_0_to_1']::double as rate_0_to_1_high,
    i.estimate['rate_1_to_0']::double as rate_1_to_0,
    i.low['rate_1_to_0']::double as rate_1_to_0_low,
    i.high['rate_1_to_0']::double as rate_1_to_0_high
from intervals as i;

comment on view _weighted_rates is 'Internal. Rates from weighted frames, by either method.';
