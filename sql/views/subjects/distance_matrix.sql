-- Unnesting twice, with no self-join, lets a filter on the code apply before any entry is made.
create or replace view _fcc_distance_matrix as
with matrix_rows as (
    select
        c.code_id,
        c.words,
        f.truth_table,
        -- 2t + 1 is the greatest odd number up to the least distance between values.
        (_least_distance(c.cross_pairs) - 1) | 1 as distance_needed,
        unnest(range(len(c.words))) as i
    from _codes as c
    inner join _functions as f on c.function_id = f.function_id
),

entries as (
    select
        code_id,
        distance_needed,
        i,
        words[i + 1] as word_i,
        truth_table[i + 1] as value_i,
        unnest(range(len(words))) as j,
        unnest(words) as word_j,
        unnest(truth_table) as value_j
    from matrix_rows
)

select
    code_id::bigint as code_id,
    i::integer as i,
    j::integer as j,
    bit_count(xor(word_i, word_j))::integer as distance,
    (case
        when value_i = value_j then 0
        else greatest(distance_needed - bit_count(xor(i, j)), 0)
    end)::integer as required
from entries;

comment on view _fcc_distance_matrix is
    'An entry of a code''s distance matrix and of its DRM. Filter by code_id: there are 4^k a code.';
