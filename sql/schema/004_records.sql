-- All importance sampling shares one table. A row with no hits is for one level. A row with hits is
-- given that so many symbols are hit, and if it has no level, it holds at every one. A row with no
-- frames is known without sampling: its scale is the rate.
create table _weight_sums (
    code_id bigint not null,
    prior_id bigint not null,
    channel varchar not null,
    decoder varchar not null,
    level double,
    seed bigint not null,
    edition integer not null,
    batch integer not null,
    hits integer,
    rate varchar not null,
    frames bigint not null,
    scale double not null,
    weight_sum double not null,
    weight_square_sum double not null,
    left_out double not null,
    run_id bigint not null
);
comment on table _weight_sums is 'Internal. The weights of one batch of importance sampling, for one rate.';

insert into _weight_sums by name select *, 0 as edition, 0 as left_out from _importance_sums;
insert into _weight_sums by name select *, 0 as edition, 0 as left_out from _hit_sums;
drop table _importance_sums;
drop table _hit_sums;

-- All Monte Carlo that the public tables cannot hold shares one table of counts and one of frames.
-- A row has a weight where rare messages are sent more often.
create table _counts (
    code_id bigint not null,
    prior_id bigint not null,
    channel varchar not null,
    decoder varchar not null,
    level double not null,
    seed bigint not null,
    batch integer not null,
    sent integer,
    decoded integer,
    frames bigint not null,
    bit_errors integer not null,
    function_error boolean not null,
    sent_value integer,
    weight double
);
comment on table _counts is 'Internal. As frame_counts, on any channel and under any prior.';
insert into _counts by name select *, 0 as prior_id from _other_frame_counts;
insert into _counts by name from _stratified_counts;
drop table _other_frame_counts;
drop table _stratified_counts;

create table _frames (
    code_id bigint not null,
    prior_id bigint not null,
    channel varchar not null,
    decoder varchar not null,
    level double not null,
    seed bigint not null,
    frame bigint not null,
    sent integer,
    decoded integer,
    bit_errors integer not null,
    function_error boolean not null,
    sent_value integer,
    weight double
);
comment on table _frames is 'Internal. As frames, on any channel and under any prior.';
insert into _frames by name select *, 0 as prior_id from _other_frames;
insert into _frames by name from _stratified_frames;
drop table _other_frames;
drop table _stratified_frames;

-- As in _exact_sums, uncoded rows have code_id 0.
alter table _exact_counts add column function_id bigint;
update _exact_counts set function_id = c.function_id from _codes as c where c.code_id = _exact_counts.code_id;
insert into _exact_counts by name select *, 0 as code_id, 'hard' as decoder, 1 as ties from _uncoded_counts;
drop table _uncoded_counts;

-- A function of a record keeps its fields and its formula, as they were first written. One by
-- decision diagram lists only the values that it takes.
alter table _functions add column fields varchar default '';
alter table _functions add column formula varchar default '';
alter table _functions add column distinct_values bigint[] default [];
alter table _designs add column fields varchar default '';
