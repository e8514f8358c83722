-- Which code has the lowest function BER at each SNR, under each decoder?
select function, k, t, decoder, ebn0_db, name, func_ber, func_ber_low, func_ber_high
from error_rates
where function_errors > 0
qualify row_number() over (partition by function, k, t, decoder, ebn0_db order by func_ber, name) = 1
order by function, k, t, decoder, ebn0_db;
