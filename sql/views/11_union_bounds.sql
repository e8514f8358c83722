create or replace view _union_bounds as
with expected_rivals as (
    -- Each pair can be mistaken in both directions.
    select
        c.code_id,
        s.ebn0_db,
        c.k,
        f.messages_with_0,
        f.messages_with_1,
        2 * _expected(c.differing_message_bits, s.pairwise_errors) as wrong_bits,
        2 * _expected(c.pairs, s.pairwise_errors) as wrong_messages,
        2 * _expected(c.cross_pairs, s.pairwise_errors) as wrong_values
    from _codes as c
    inner join _function_facts as f on c.function_id = f.function_id
    inner join _snrs as s on c.k = s.k and c.n = s.n
    where c.code_id in (select code_id from _points)
)

select
    code_id::bigint as code_id,
    'soft'::varchar as decoder,
    ebn0_db::double as ebn0_db,
    (wrong_bits / (k << k))::double as data_ber,
    (wrong_messages / (1 << k))::double as fer,
    (wrong_values / (1 << k))::double as func_ber,
    (wrong_values / 2 / messages_with_0)::double as rate_0_to_1,
    (wrong_values / 2 / messages_with_1)::double as rate_1_to_0
from expected_rivals;

comment on view _union_bounds is
    'Internal. Upper bounds on the soft rates of each ingested code, at every SNR in _snrs.';
