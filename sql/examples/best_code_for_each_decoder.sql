-- Which code has the lowest function BER at each level, under each decoder?
select function, k, channel, decoder, coalesce(ebn0_db, p) as level, name, func_ber, method
from rates
where func_ber > 0
qualify row_number() over (partition by function, k, channel, decoder, level order by func_ber, name) = 1
order by function, k, channel, decoder, level;
