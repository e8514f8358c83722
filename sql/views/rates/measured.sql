create or replace view _measured as
with by_method as (
    from _weighted_rates
    union all by name
    select
        code_id, 0::bigint as prior_id, channel, decoder, level, 'monte-carlo' as method, frames,
        columns('^(data_ber|fer|func_ber|rate_[01])')
    from _simulated_rates
    union all by name
    select
        code_id, prior_id, channel, decoder, level, 'exact' as method,
        data_ber, data_ber as data_ber_low, data_ber as data_ber_high,
        fer, fer as fer_low, fer as fer_high,
        func_ber, func_ber as func_ber_low, func_ber as func_ber_high,
        rate_0_to_1, rate_0_to_1 as rate_0_to_1_low, rate_0_to_1 as rate_0_to_1_high,
        rate_1_to_0, rate_1_to_0 as rate_1_to_0_low, rate_1_to_0 as rate_1_to_0_high
    from _exact_curves semi join _points using (code_id, prior_id, channel, level)
)
select *, (row_number() over (
    partition by code_id, prior_id, channel, decoder, level
    order by method <> 'exact', func_ber_high - func_ber_low, method
) = 1)::boolean as is_best
from by_method;

comment on view _measured is 'Internal. The rates of a point by each method but the bound.';
