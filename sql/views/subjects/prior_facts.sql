create or replace view _prior_facts as
with value_counts as (
    select function_id, count(*) as messages
    from (select function_id, unnest(truth_table) as value from _functions)
    group by function_id, value
),

-- A function by table needs no row for the uniform prior.
priors as (
    select
        function_id, 0 as prior_id, 'uniform' as prior, 1 as namesake,
        1 - max(messages) / sum(messages) as guessing_func_ber
    from value_counts
    group by function_id
    union all
    select
        function_id, prior_id, prior,
        row_number() over (partition by function_id, prior order by added_at, prior_id),
        guessing_func_ber
    from _priors
)

select
    function_id::bigint as function_id,
    prior_id::bigint as prior_id,
    (case when namesake = 1 then prior else prior || ' #' || namesake end)::varchar as prior,
    guessing_func_ber::double as guessing_func_ber
from priors;

comment on view _prior_facts is 'Internal. A prior, under a name that is unique for its function.';
