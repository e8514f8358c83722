create or replace view _union_bounds as
with expected_competitors as (
    -- Each pair can be mistaken in both directions.
    select
        a.code_id,
        a.channel,
        a.decoder,
        a.level,
        c.k,
        f.messages_with_0,
        f.messages_with_1,
        2 * _expected(c.differing_message_bits, l.pairwise_errors) as wrong_bits,
        2 * _expected(c.pairs, l.pairwise_errors) as wrong_messages,
        2 * _expected(c.cross_pairs, l.pairwise_errors) as wrong_values
    from _asked as a
    inner join _codes as c on a.code_id = c.code_id
    inner join _function_facts as f on c.function_id = f.function_id
    inner join _levels as l on a.channel = l.channel and c.k = l.k and c.n = l.n and a.level = l.level
    where a.decoder = 'soft'
)

select
    code_id::bigint as code_id,
    channel::varchar as channel,
    decoder::varchar as decoder,
    level::double as level,
    (wrong_bits / (k << k))::double as data_ber,
    (wrong_messages / (1 << k))::double as fer,
    (wrong_values / (1 << k))::double as func_ber,
    (wrong_values / 2 / messages_with_0)::double as rate_0_to_1,
    (wrong_values / 2 / messages_with_1)::double as rate_1_to_0
from expected_competitors;

comment on view _union_bounds is 'Internal. Upper bounds on the rates of the soft decoder.';
