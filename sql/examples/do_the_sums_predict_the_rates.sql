-- How strongly does each distance sum go with the logarithm of a rate?
select
    r.function,
    r.k,
    r.t,
    r.decoder,
    r.ebn0_db,
    corr(c.upper_sum, ln(r.data_ber)) as upper_sum_with_data_ber,
    corr(c.cross_sum, ln(r.func_ber)) as cross_sum_with_func_ber
from error_rates as r
inner join codes as c using (code_id)
where r.function_errors >= 100
group by r.function, r.k, r.t, r.decoder, r.ebn0_db
having count(*) > 2
order by r.function, r.k, r.t, r.decoder, r.ebn0_db;
