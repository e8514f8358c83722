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
    where a.decoder = 'soft' and a.prior_id = 0 and c.kind = 'table'
),

-- A long code has too many competitors for a double, so the spectra hold logarithms.
by_rate as (
    select
        a.code_id, a.prior_id, a.channel, a.decoder, a.level, s.rate,
        least(1, list_sum(list_transform(
            list_zip(s.log_competitors, l.pairwise_errors),
            lambda term: case
                when term[2] > 0 then exp(least(term[1] + ln(greatest(term[2], 1e-320)), 0)) else 0
            end
        ))) as bound
    from _asked as a
    inner join _spectra as s using (code_id, prior_id)
    inner join _codes as c using (code_id)
    inner join _levels as l on a.channel = l.channel and c.k = l.k and c.n = l.n and a.level = l.level
    where a.decoder = 'soft'
),

bounds as (
    select
        code_id, 0 as prior_id, channel, decoder, level,
        wrong_bits / (k << k) as data_ber,
        wrong_messages / (1 << k) as fer,
        wrong_values / (1 << k) as func_ber,
        wrong_values / 2 / messages_with_0 as rate_0_to_1,
        wrong_values / 2 / messages_with_1 as rate_1_to_0
    from expected_competitors
    union all
    select
        code_id, prior_id, channel, decoder, level,
        max(bound) filter (rate = 'data_ber'),
        max(bound) filter (rate = 'fer'),
        max(bound) filter (rate = 'func_ber'),
        max(bound) filter (rate = 'rate_0_to_1'),
        max(bound) filter (rate = 'rate_1_to_0')
    from by_rate
    group by code_id, prior_id, channel, decoder, level
)

select
    code_id, prior_id::bigint as prior_id, channel, decoder, level,
    data_ber::double as data_ber,
    fer::double as fer,
    func_ber::double as func_ber,
    rate_0_to_1::double as rate_0_to_1,
    rate_1_to_0::double as rate_1_to_0
from bounds;

comment on view _union_bounds is 'Internal. Upper bounds on the rates of the soft decoder.';
