create or replace view _function_facts as
with counted as (
    select
        function_id, k, function, truth_table, fields, formula, distinct_values,
        row_number() over (partition by k, function order by added_at, function_id) as namesake,
        truth_table || values_by_weight || distinct_values as entries,
        len(list_filter(entries, lambda entry: entry = 0)) as zeros,
        len(list_filter(entries, lambda entry: entry = 1)) as ones,
        zeros + ones = len(entries) and zeros * ones > 0 as is_boolean
    from _functions
)

select
    function_id::bigint as function_id,
    (case when namesake = 1 then function else function || ' #' || namesake end)::varchar as function,
    k::integer as k,
    (case when len(truth_table) > 0 then truth_table end)::integer[] as truth_table,
    is_boolean::boolean as is_boolean,
    (list_unique(entries) = 1)::boolean as is_constant,
    (len(entries) = 0 or list_unique(truth_table) = 1 << least(k, 20))::boolean as is_identity,
    (case when is_boolean and len(truth_table) > 0 then zeros end)::integer as messages_with_0,
    (case when is_boolean and len(truth_table) > 0 then ones end)::integer as messages_with_1,
    nullif(fields, '')::varchar as fields,
    nullif(formula, '')::varchar as formula,
    distinct_values::bigint[] as distinct_values
from counted;

comment on view _function_facts is 'Internal. A function, under a name that is unique for its k.';
