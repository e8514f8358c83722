create or replace view _simulated_rates as
with totals as (
    select
        code_id, channel, decoder, level,
        sum(frames) as frames,
        sum(frames * bit_errors) as bit_errors,
        sum(frames * bit_errors * bit_errors) as squared_bit_errors,
        sum(case when sent <> decoded then frames else 0 end) as frame_errors,
        sum(case when function_error then frames else 0 end) as function_errors,
        sum(case when sent_value = 0 then frames else 0 end) as sent_0,
        sum(case when sent_value = 0 and function_error then frames else 0 end) as errors_from_0
    from _monte_carlo_counts
    where weight is null
    group by code_id, channel, decoder, level
),

last_stops as (
    select
        code_id, channel, decoder, level,
        max(frames) as frames, arg_max(stop_reason, frames) as reason
    from _stops
    where prior_id = 0
    group by code_id, channel, decoder, level, seed
),

stops as (
    select
        code_id, channel, decoder, level,
        sum(frames) as stopped_at, arg_max(reason, (frames, reason)) as reason
    from last_stops
    group by code_id, channel, decoder, level
),

shares as (
    select
        t.* exclude (sent_0),
        case when f.messages_with_0 is not null then t.sent_0 end as sent_0,
        case when f.messages_with_0 is not null then t.frames - t.sent_0 end as sent_1,
        case when f.messages_with_0 is not null then t.errors_from_0 end as errors_0_to_1,
        t.function_errors - errors_0_to_1 as errors_1_to_0,
        t.bit_errors / (t.frames * c.k) as data_ber,
        t.frame_errors / t.frames as fer,
        t.function_errors / t.frames as func_ber,
        errors_0_to_1 / nullif(t.sent_0, 0) as rate_0_to_1,
        errors_1_to_0 / nullif(sent_1, 0) as rate_1_to_0,
        -- Bit errors come in clumps. So many independent bits would give the variance that was seen.
        t.squared_bit_errors / (t.frames * c.k * c.k) - data_ber * data_ber as frame_variance,
        t.frames * case
            when frame_variance > 0 then data_ber * (1 - data_ber) / frame_variance else 1
        end as bit_trials
    from totals as t
    inner join _codes as c on t.code_id = c.code_id
    inner join _function_facts as f on c.function_id = f.function_id
)

select
    r.code_id, r.channel, r.decoder, r.level,
    columns('^(frames|(bit|frame|function)_errors|errors_._to_.)$')::bigint as '\0',
    (case when stopped_at = r.frames then stops.reason else 'unfinished' end)::varchar as stop_reason,
    r.data_ber::double as data_ber,
    _wilson(r.data_ber, r.bit_trials::double, -1)::double as data_ber_low,
    _wilson(r.data_ber, r.bit_trials::double, 1)::double as data_ber_high,
    r.fer::double as fer,
    _wilson(r.fer, r.frames::double, -1)::double as fer_low,
    _wilson(r.fer, r.frames::double, 1)::double as fer_high,
    r.func_ber::double as func_ber,
    _wilson(r.func_ber, r.frames::double, -1)::double as func_ber_low,
    _wilson(r.func_ber, r.frames::double, 1)::double as func_ber_high,
    r.rate_0_to_1::double as rate_0_to_1,
    _wilson(r.rate_0_to_1, r.sent_0::double, -1)::double as rate_0_to_1_low,
    _wilson(r.rate_0_to_1, r.sent_0::double, 1)::double as rate_0_to_1_high,
    r.rate_1_to_0::double as rate_1_to_0,
    _wilson(r.rate_1_to_0, r.sent_1::double, -1)::double as rate_1_to_0_low,
    _wilson(r.rate_1_to_0, r.sent_1::double, 1)::double as rate_1_to_0_high
from shares as r
left join stops using (code_id, channel, decoder, level);

comment on view _simulated_rates is 'Internal. Monte Carlo of codes by table, under the uniform prior.';
