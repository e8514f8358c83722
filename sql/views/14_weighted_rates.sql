create or replace view _weighted_rates as
with moments as (
    select
        code_id,
        channel,
        decoder,
        level,
        rate,
        sum(frames)::double as frames,
        max(scale) as scale,
        sum(weight_sum) / sum(frames) as mean,
        sum(weight_square_sum) / sum(frames) as mean_square
    from _importance_sums
    group by code_id, channel, decoder, level, rate
),

margins as (
    select
        code_id,
        channel,
        decoder,
        level,
        rate,
        frames,
        scale * mean as estimate,
        -- At high SNR all weights may be equal. The second term allows for those not yet seen.
        scale * sqrt(
            3.841458820694124e0 * greatest(mean_square - mean * mean, 0) / frames + pow(3 / frames, 2)
        ) as margin
    from moments
),

intervals as (
    select
        code_id,
        channel,
        decoder,
        level,
        max(frames) as frames,
        map(list(rate), list(estimate)) as estimate,
        map(list(rate), list(greatest(estimate - margin, 0))) as low,
        map(list(rate), list(estimate + margin)) as high
    from margins
    group by code_id, channel, decoder, level
)

select
    i.code_id::bigint as code_id,
    i.channel::varchar as channel,
    i.decoder::varchar as decoder,
    i.level::double as level,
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

comment on view _weighted_rates is 'Internal. Rates by importance sampling, on any channel.';
