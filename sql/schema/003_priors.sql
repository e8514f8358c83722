-- A point now has a prior, and prior_id 0 is the uniform one. A code may be long: it then has a
-- definition in place of codewords. The tables of counts that formats 1 and 2 had keep holding
-- codes by table under the uniform prior, and all else goes to the new ones.

alter table _points add column prior_id bigint default 0;
alter table _asked add column prior_id bigint default 0;
alter table _batches add column prior_id bigint default 0;
alter table _kept_frames add column prior_id bigint default 0;
alter table _stops add column prior_id bigint default 0;
alter table _importance_sums add column prior_id bigint default 0;

-- A long code and its function leave the lists that are by message empty.
alter table _functions add column values_by_weight integer[] default [];
alter table _codes add column kind varchar default 'table';
alter table _codes add column definition varchar default '';
alter table _codes add column min_distance integer;
alter table _codes add column cross_distance integer;

-- A distance of null is 2t + 1.
alter table _designs add column distance integer;
alter table _designs add column also varchar default '';
alter table _designs add column also_id bigint default 0;
alter table _designs add column encoder varchar default 'systematic';

create table _priors (
    function_id bigint not null,
    prior_id bigint not null,
    prior varchar not null,
    guessing_func_ber double not null,
    added_at timestamp not null
);
comment on table _priors is 'Internal. A prior for one function, under the first name that it got.';

create table _stratified_counts (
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
    weight double not null
);
comment on table _stratified_counts is
    'Internal. As frame_counts, where rare messages are sent more often and weigh less.';

create table _stratified_frames (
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
    weight double not null
);
comment on table _stratified_frames is 'Internal. As frames, with weights.';

-- Uncoded rows have code_id 0. A row with no level holds at every one. A row with no hits is
-- already summed over them, as a long code has too many to list.
create table _exact_sums (
    code_id bigint not null,
    function_id bigint not null,
    prior_id bigint not null,
    channel varchar not null,
    decoder varchar not null,
    level double,
    hits integer,
    data_ber double not null,
    fer double not null,
    func_ber double not null,
    rate_0_to_1 double,
    rate_1_to_0 double
);
comment on table _exact_sums is
    'Internal. A hard decoder''s exact rates under a prior, given that so many symbols are hit.';

-- A row with no frames is known without sampling: its scale is the rate.
create table _hit_sums (
    code_id bigint not null,
    prior_id bigint not null,
    channel varchar not null,
    decoder varchar not null,
    level double,
    seed bigint not null,
    batch integer not null,
    hits integer not null,
    rate varchar not null,
    frames bigint not null,
    scale double not null,
    weight_sum double not null,
    weight_square_sum double not null,
    run_id bigint not null
);
comment on table _hit_sums is 'Internal. As _importance_sums, given that so many symbols are hit.';

create table _spectra (
    code_id bigint not null,
    prior_id bigint not null,
    rate varchar not null,
    log_competitors double[] not null
);
comment on table _spectra is 'Internal. What the union bound on one rate adds up, by distance.';
