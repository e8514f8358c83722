create or replace view _stratified_intervals as
with cells as (
    select
        code_id, prior_id, channel, decoder, level, weight, is_boolean,
        sent_value = 0 as sent_0,
        sum(frames)::double as sent,
        sum(frames * bit_errors / f.k) as wrong_bits,
        sum(frames * pow(bit_errors / f.k, 2)) as squared_wrong_bits,
        sum(case when bit_errors > 0 then frames else 0 end)::double as wrong_frames,
        sum(case when function_error then frames else 0 end)::double as wrong_values
    from _counts
    inner join _codes using (code_id)
    inner join _function_facts as f using (function_id)
    where weight is not null
    group by code_id, prior_id, channel, decoder, level, weight, is_boolean, sent_0
),

by_rate as (
    select
        code_id, prior_id, channel, decoder, level, weight, sent,
        unnest(['data_ber', 'fer', 'func_ber', 'rate_0_to_1', 'rate_1_to_0']) as rate,
        unnest([true, true, true, is_boolean and sent_0, is_boolean and not sent_0]) as applies,
        unnest([wrong_bits, wrong_frames, wrong_values, wrong_values, wrong_values]) as errors,
        unnest([squared_wrong_bits, wrong_frames, wrong_values, wrong_values, wrong_values]) as squares
    from cells
),

-- Weights count from each rate's heaviest, and in the errors from the heaviest that erred. Else their
-- squares could vanish.
scaled as (
    select
        *,
        weight / max(weight) over one_rate as w,
        coalesce(max(case when errors > 0 then weight end) over one_rate / max(weight) over one_rate, 1) as unit
    from by_rate
    where applies
    window one_rate as (partition by code_id, prior_id, channel, decoder, level, rate)
),

moments as (
    select
        code_id, prior_id, channel, decoder, level, rate,
        max(unit) as error_unit,
        sum(sent) as frames,
        sum(w * sent) as total,
        sum(w * errors) / total as estimate,
        sqrt(greatest(0,
            sum(pow(least(w / unit, 1), 2) * squares)
            - 2 * estimate * sum(pow(least(w / unit, 1), 2) * errors)
            + pow(estimate / error_unit, 2) * sum(w * w * sent)
        )) * error_unit / total as deviation,
        coalesce(sum(squares) / nullif(sum(errors), 0), 1) / total as step
    from scaled
    group by code_id, prior_id, channel, decoder, level, rate
)

select
    code_id, prior_id::bigint as prior_id, channel, decoder, level, rate,
    frames::bigint as frames,
    -- The weight of a value that is too rare for a double is only a floor.
    (case when m.estimate > 1e-304 then m.estimate else 0 end)::double as estimate,
    (case when estimate > 1e-304 then _score_end(estimate, deviation, step * estimate, -1) else 0 end)
        ::double as low,
    _score_end(estimate, deviation, step * (1 - estimate), 1)::double as high
from moments as m;

comment on view _stratified_intervals is 'Internal. One rate by Monte Carlo with weighted frames.';
