create or replace view _point_keys as
select
    code_id, name, function, k, n, t, dm_group, channel, level, ebn0_db, esn0_db, p, prior_id, prior,
    (channel = 'awgn' and prior_id = 0 and kind = 'table')::boolean as is_classic
from _points
inner join _fcc_codes using (code_id)
inner join (select code_id, function_id from _codes) using (code_id)
inner join _prior_facts using (function_id, prior_id)
inner join _levels using (channel, k, n, level);

comment on view _point_keys is 'Internal. A code at a level where it was ingested, with its labels.';
