-- Which messages does soft decoding confuse most, for group 17 of OR at Eb/N0 = 2 dB?
select sent, decoded, sum(frames) as frames, any_value(function_error) as function_error
from frame_counts
inner join dm_groups using (code_id)
where function = 'or' and k = 3 and t = 1 and dm_group = 17
    and decoder = 'soft' and ebn0_db = 2 and sent <> decoded
group by sent, decoded
order by frames desc, sent, decoded
limit 10;
