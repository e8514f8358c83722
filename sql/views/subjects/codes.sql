create or replace view _fcc_codes as
with ranked_names as (
    select
        code_id, name,
        -- A code that was designed to protect the data too is not the one that a plain ingest reuses.
        case when origin = 'designed-with-data' then 'designed' else origin end as origin,
        list_position(
            ['user', 'enumerated', 'front', 'designed', 'designed-with-data', 'baseline', 'linear-part'],
            _names.origin
        ) as precedence
    from _names
),

chosen_names as (
    select code_id, arg_min(name, precedence) as name, arg_min(origin, precedence) as origin
    from ranked_names
    group by code_id
)

select
    c.code_id, chosen_names.name, f.function, c.k, c.n,
    ((coalesce(c.cross_distance, _least_distance(c.cross_pairs)) - 1) // 2)::integer as t,
    nullif(array_to_string(list_transform(c.words, lambda word: lpad(bin(word), c.n, '0')), ' '), '')
        ::varchar as codewords,
    g.dm_group::integer as dm_group,
    _distance_sum(c.first_row_pairs)::bigint as first_row_sum,
    _distance_sum(c.pairs)::bigint as upper_sum,
    _distance_sum(c.cross_pairs)::bigint as cross_sum,
    coalesce(c.min_distance, _least_distance(c.pairs))::integer as min_distance,
    chosen_names.origin::varchar as origin,
    c.kind::varchar as kind,
    (case when c.kind in ('by-weight', 'by-value', 'over-linear') then split_part(c.definition, '|', 1) end)
        ::varchar as parities,
    -- That definition is the parities, the inverted checks, the linear code's rows and its name.
    (case when c.kind = 'over-linear' then regexp_replace(c.definition, '^([^|]*[|]){3}', '') end)
        ::varchar as linear_code,
    (case when c.kind = 'over-linear' then lpad(
        bin(split_part(c.definition, '|', 2)::bigint),
        (c.n - c.k - length(split_part(split_part(c.definition, '|', 1), ' ', 1)))::integer, '0'
    ) end)::varchar as inverted_checks
from _codes as c
inner join _function_facts as f on c.function_id = f.function_id
inner join chosen_names on c.code_id = chosen_names.code_id
left join _groups as g on c.function_id = g.function_id and c.n = g.n and c.matrix_id = g.matrix_id;

comment on view _fcc_codes is 'A stored code, with its codewords and distance sums.';
