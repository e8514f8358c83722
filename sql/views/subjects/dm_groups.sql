create or replace view _fcc_dm_groups as
with highest_points as (
    select
        g.function_id,
        g.n,
        c.cross_sum,
        max(c.upper_sum) as upper_sum,
        arg_max(g.code_id, c.upper_sum * 4294967296 + g.dm_group) as code_id
    from _groups as g
    inner join _fcc_codes as c on g.code_id = c.code_id
    group by g.function_id, g.n, c.cross_sum
),

front as (
    select code_id
    from highest_points
    qualify upper_sum > coalesce(max(upper_sum) over (
        partition by function_id, n order by cross_sum desc
        rows between unbounded preceding and 1 preceding
    ), -1)
)

select
    c.* exclude (origin, kind, linear_code, inverted_checks), g.code_count, g.is_chain_leader,
    (front.code_id is not null)::boolean as is_pareto
from _groups as g
inner join _fcc_codes as c on g.code_id = c.code_id
left join front on g.code_id = front.code_id;

comment on view _fcc_dm_groups is
    'The codes of a complete enumeration that share a distance matrix, shown by the first of them.';
