create or replace view _point_keys as
select
    c.code_id::bigint as code_id,
    c.name::varchar as name,
    c.function::varchar as function,
    c.k::integer as k,
    c.n::integer as n,
    c.t::integer as t,
    c.dm_group::integer as dm_group,
    l.channel::varchar as channel,
    l.level::double as level,
    l.ebn0_db::double as ebn0_db,
    l.esn0_db::double as esn0_db,
    l.p::double as p,
    priors.prior_id::bigint as prior_id,
    priors.prior::varchar as prior,
    (l.channel = 'awgn' and priors.prior_id = 0 and c.kind = 'table')::boolean as is_classic
from _points as points
inner join _fcc_codes as c on points.code_id = c.code_id
inner join _codes as stored on points.code_id = stored.code_id
inner join _prior_facts as priors
    on stored.function_id = priors.function_id and points.prior_id = priors.prior_id
inner join _levels as l
    on points.channel = l.channel and c.k = l.k and c.n = l.n and points.level = l.level;

comment on view _point_keys is 'Internal. A code at a level where it was ingested, with its labels.';
