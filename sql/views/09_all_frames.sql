create or replace view _fcc_all_frames as
with flags as (
    select distinct channel, p is null as has_snr from _levels
),

everywhere as (
    select
        code_id, decoder, ebn0_db, seed, frame, sent, decoded, bit_errors, function_error, sent_value,
        'awgn' as channel, null as p
    from frames
    union all
    select
        code_id, decoder, case when has_snr then level end,
        seed, frame, sent, decoded, bit_errors, function_error, sent_value,
        channel, case when not has_snr then level end
    from _other_frames inner join flags using (channel)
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
    p::double as p
from everywhere;

comment on view _fcc_all_frames is
    'A single frame that was kept, on any channel.';
