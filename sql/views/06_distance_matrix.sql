create or replace view distance_matrix as
with messages as (
    select
        c.code_id,
        _least_distance(c.cross_pairs) as cross_distance,
        unnest(range(1 << c.k)) as message,
        unnest(c.words) as word,
        unnest(f.truth_table) as entry
    from _codes as c
    inner join _functions as f on c.function_id = f.function_id
)

select
    a.code_id::bigint as code_id,
    a.message::integer as i,
    b.message::integer as j,
    bit_count(xor(a.word, b.word))::integer as distance,
    (case
        when a.entry = b.entry then 0
        -- 2t + 1 is the greatest odd number up to the least distance between values.
        else greatest(((a.cross_distance - 1) | 1) - bit_count(xor(a.message, b.message)), 0)
    end)::integer as required
from messages as a
inner join messages as b on a.code_id = b.code_id;

comment on view distance_matrix is
    'An entry of a code''s distance matrix and of its DRM. Filter by code_id: there are 4^k a code.';
