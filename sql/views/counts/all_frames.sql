create or replace view _fcc_all_frames as
with flags as (
    select distinct channel, p is null as has_snr from _levels
),

everywhere as (
    select
        code_id, decoder, ebn0_db, seed, frame, sent, decoded, bit_errors, function_error, sent_value,
        'awgn' as channel, null as p, 'uniform' as prior, 1e0 as weight
    from frames
    union all
    select
        code_id, decoder, case when has_snr then level end,
        seed, frame, sent, decoded, bit_errors, function_error, sent_value,
        channel, case when not has_snr then level end, 'uniform', 1e0
    from _other_frames inner join flags using (channel)
    union all
    select
        code_id, decoder, case when has_snr then level end,
        seed, frame, sent, decoded, bit_errors, function_error, sent_value,
        channel, case when not has_snr then level end, prior, weight
    from _stratified_frames
    inner join flags using (channel)
    inner join _codes using (code_id)
    inner join _prior_facts using (function_id, prior_id)
)

select
    code_id::bigint as code_id,
    decoder::varchar as decoder,
    ebn0_db::double as ebn0_db,
    seed::bigint as seed,
    frame::bigint as frame,
    sent::integer as sent,
    decoded::integer as decoded,
    bit_errors::integer as bit_errors,
    function_error::boolean as function_error,
    sent_value::integer as sent_value,
    channel::varchar as channel,
    p::double as p,
    prior::varchar as prior,
    weight::double as weight
from everywhere;

comment on view _fcc_all_frames is
    'A single frame that was kept, on any channel and under any prior.';
