-- How often do the 95% intervals of the simulation hold the exact rate?
select
    decoder,
    count(*) as points,
    avg((exact.func_ber between simulated.func_ber_low and simulated.func_ber_high)::integer) as covered
from error_rates as simulated
inner join exact_error_rates as exact using (code_id, decoder, ebn0_db)
group by decoder
order by decoder;
