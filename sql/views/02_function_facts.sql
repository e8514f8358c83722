create or replace view _function_facts as
with counted as (
    select
        function_id,
        k,
        function,
        truth_table,
        cross_pairs,
        row_number() over (partition by k, function order by added_at, function_id) as namesake,
        len(list_filter(truth_table, lambda entry: entry = 0)) as zeros,
        len(list_filter(truth_table, lambda entry: entry = 1)) as ones
    from _functions
)

select
    function_id::bigint as function_id,
    (case when namesake = 1 then function else function || ' #' || namesake end)::varchar as function,
    k::integer as k,
    truth_table::integer[] as truth_table,
    cross_pairs::integer[] as cross_pairs,
    (case when zeros + ones = 1 << k and zeros * ones > 0 then zeros end)::integer as messages_with_0,
    (case when zeros + ones = 1 << k and zeros * ones > 0 then ones end)::integer as messages_with_1
from counted;

comment on view _function_facts is 'Internal. A function, under a name that is unique for its k.';
