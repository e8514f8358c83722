-- On the same noise, how often is the function value right under one decoder alone?
select
    soft.ebn0_db,
    count(*) as frames,
    count(*) filter (hard.function_error and not soft.function_error) as only_soft_is_right,
    count(*) filter (soft.function_error and not hard.function_error) as only_hard_is_right
from frames as soft
inner join frames as hard using (code_id, ebn0_db, seed, frame)
where soft.decoder = 'soft' and hard.decoder = 'hard'
group by soft.ebn0_db
order by soft.ebn0_db;
