-- A point is now a code at a level of a channel: Eb/N0 in dB, or p. The public tables frame_counts
-- and frames stay as they are, and hold AWGN alone.

create table _levels (
    channel varchar not null,
    k integer not null,
    n integer not null,
    level double not null,
    ebn0_db double,
    esn0_db double,
    p double,
    hit_chance double not null,
    pairwise_errors double[] not null
);
comment on table _levels is 'Internal. A noise level for codes of one size, and its chances.';
insert into _levels
select 'awgn', k, n, ebn0_db, ebn0_db, esn0_db, null, pairwise_errors[1], pairwise_errors from _snrs;
drop table _snrs;

create table _asked (
    code_id bigint not null,
    channel varchar not null,
    level double not null,
    decoder varchar not null
);
comment on table _asked is 'Internal. A decoder that an ingest asked for at a point.';
insert into _asked
select code_id, 'awgn', ebn0_db, decoder from _batches
union
select code_id, 'awgn', ebn0_db, 'soft' from _importance_sums;

create table _uncoded_counts (
    function_id bigint not null,
    channel varchar not null,
    hits integer not null,
    unexposed integer not null,
    bit_errors bigint not null,
    frame_errors bigint not null,
    function_errors bigint not null,
    function_errors_from_0 bigint not null
);
comment on table _uncoded_counts is
    'Internal. As _exact_counts, for the hard decoder and a message sent with no parity.';
insert into _uncoded_counts
with by_hits as (
    select function_id, k, unnest(range(1, k + 1)) as hits, unnest(cross_pairs) as pairs
    from _functions
    where function_id in (select function_id from _codes semi join _points using (code_id))
),

patterns as (
    select function_id, k, hits, pairs,
        (factorial(k) // factorial(hits::integer) // factorial((k - hits)::integer)) << k as cases
    from by_hits
),

from_0 as (
    select a.function_id, bit_count(xor(a.message, b.message)) as hits, count(*) as errors
    from (
        select function_id, unnest(range(1 << k)) as message, unnest(truth_table) as value
        from _functions
    ) as a
    inner join (
        select function_id, unnest(range(1 << k)) as message, unnest(truth_table) as value
        from _functions
    ) as b on a.function_id = b.function_id
    where a.value = 0 and b.value <> 0
    group by a.function_id, hits
)

select function_id, 'awgn', hits, 0, hits * cases, cases, 2 * pairs, coalesce(errors, 0)
from patterns left join from_0 using (function_id, hits);

create table _other_frame_counts (
    code_id bigint not null,
    channel varchar not null,
    decoder varchar not null,
    level double not null,
    seed bigint not null,
    batch integer not null,
    sent integer not null,
    decoded integer not null,
    frames bigint not null,
    bit_errors integer not null,
    function_error boolean not null,
    sent_value integer not null
);
comment on table _other_frame_counts is 'Internal. As frame_counts, on the other channels.';

create table _other_frames (
    code_id bigint not null,
    channel varchar not null,
    decoder varchar not null,
    level double not null,
    seed bigint not null,
    frame bigint not null,
    sent integer not null,
    decoded integer not null,
    bit_errors integer not null,
    function_error boolean not null,
    sent_value integer not null
);
comment on table _other_frames is 'Internal. As frames, on the other channels.';

alter table _points rename column ebn0_db to level;
alter table _points add column channel varchar default 'awgn';
alter table _batches rename column ebn0_db to level;
alter table _batches add column channel varchar default 'awgn';
alter table _kept_frames rename column ebn0_db to level;
alter table _kept_frames add column channel varchar default 'awgn';
alter table _stops rename column ebn0_db to level;
alter table _stops add column channel varchar default 'awgn';
alter table _importance_sums rename column ebn0_db to level;
alter table _importance_sums add column channel varchar default 'awgn';
alter table _importance_sums add column decoder varchar default 'soft';

alter table _exact_counts rename column flips to hits;
alter table _exact_counts add column channel varchar default 'awgn';
-- Only hard-map decides by the level. The others' counts hold at every one.
alter table _exact_counts add column level double;
alter table _exact_counts add column unexposed integer default 0;

comment on table _points is 'Internal. A noise level at which a code was ingested.';
comment on table _batches is 'Internal. A batch whose counts are stored.';
comment on table _exact_counts is
    'Internal. A hard decoder''s errors over all messages and received words, by hits and ties.';
comment on table frame_counts is
    'The frames of one batch that went from one message to another. Every AWGN frame counts here.';
comment on table frames is 'A single AWGN frame, for those that --keep-frames asked for.';

create table _designs (
    function_id bigint not null,
    function varchar not null,
    q integer not null,
    metric varchar not null,
    k integer not null,
    t integer not null,
    data_distance integer not null,
    redundancy integer not null,
    lower_bound integer not null,
    proof varchar not null,
    whole_message_least integer not null,
    whole_message_most integer,
    codewords varchar,
    parities varchar,
    added_at timestamp not null
);
comment on table _designs is 'Internal. What one search found for a case.';
