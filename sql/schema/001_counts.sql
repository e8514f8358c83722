-- Rows are only ever added. Columns get their comments from ../columns.toml.

create table _format (
    format_version integer not null,
    views_digest varchar not null,
    view_names varchar[] not null
);
comment on table _format is 'Internal. The one row that marks this file as an fcc store.';
insert into _format values (0, '', []);

create table _runs (
    run_id bigint not null,
    started_at timestamp not null,
    command varchar not null,
    fcc_version varchar not null,
    versions varchar not null
);
comment on table _runs is 'Internal. A run that added something.';

create table _functions (
    function_id bigint not null,
    k integer not null,
    function varchar not null,
    truth_table integer[] not null,
    cross_pairs integer[] not null,
    added_at timestamp not null
);
comment on table _functions is 'Internal. A function, under the first name that it was given.';

create table _codes (
    code_id bigint not null,
    function_id bigint not null,
    k integer not null,
    n integer not null,
    words ubigint[] not null,
    matrix_id ubigint not null,
    pairs integer[] not null,
    cross_pairs integer[] not null,
    first_row_pairs integer[] not null,
    differing_message_bits integer[] not null
);
comment on table _codes is 'Internal. A code, with its pairs of codewords counted by distance.';

create table _names (
    code_id bigint not null,
    origin varchar not null,
    name varchar not null
);
comment on table _names is 'Internal. The first name that a code got from each origin.';

create table _groups (
    code_id bigint not null,
    function_id bigint not null,
    n integer not null,
    matrix_id ubigint not null,
    dm_group integer not null,
    code_count bigint not null,
    is_chain_leader boolean not null
);
comment on table _groups is 'Internal. A group of a complete enumeration, by its representative.';

create table _snrs (
    k integer not null,
    n integer not null,
    ebn0_db double not null,
    esn0_db double not null,
    pairwise_errors double[] not null
);
comment on table _snrs is 'Internal. An SNR for codes of one size, with the Gaussian tails at it.';

create table _points (
    code_id bigint not null,
    ebn0_db double not null
);
comment on table _points is 'Internal. An SNR at which a code was ingested.';

create table _batches (
    code_id bigint not null,
    decoder varchar not null,
    ebn0_db double not null,
    seed bigint not null,
    batch integer not null,
    run_id bigint not null
);
comment on table _batches is 'Internal. A batch whose counts are in frame_counts.';

create table frame_counts (
    code_id bigint not null,
    decoder varchar not null,
    ebn0_db double not null,
    seed bigint not null,
    batch integer not null,
    sent integer not null,
    decoded integer not null,
    frames bigint not null,
    bit_errors integer not null,
    function_error boolean not null,
    sent_value integer not null
);
comment on table frame_counts is
    'The frames of one batch that went from one message to another. Every frame is counted here.';

create table frames (
    code_id bigint not null,
    decoder varchar not null,
    ebn0_db double not null,
    seed bigint not null,
    frame bigint not null,
    sent integer not null,
    decoded integer not null,
    bit_errors integer not null,
    function_error boolean not null,
    sent_value integer not null
);
comment on table frames is 'A single frame, for those that --keep-frames asked for.';

create table _kept_frames (
    code_id bigint not null,
    decoder varchar not null,
    ebn0_db double not null,
    seed bigint not null,
    frames bigint not null
);
comment on table _kept_frames is 'Internal. So many of a point''s first frames have single rows.';

create table _stops (
    code_id bigint not null,
    decoder varchar not null,
    ebn0_db double not null,
    seed bigint not null,
    frames bigint not null,
    stop_reason varchar not null
);
comment on table _stops is 'Internal. Why an ingest was content with so many frames of a point.';

create table _exact_counts (
    code_id bigint not null,
    decoder varchar not null,
    flips integer not null,
    ties integer not null,
    bit_errors bigint not null,
    frame_errors bigint not null,
    function_errors bigint not null,
    function_errors_from_0 bigint not null
);
comment on table _exact_counts is
    'Internal. A hard decoder''s errors over all messages and received words, by flips and ties.';

create table _importance_sums (
    code_id bigint not null,
    ebn0_db double not null,
    seed bigint not null,
    batch integer not null,
    rate varchar not null,
    frames bigint not null,
    scale double not null,
    weight_sum double not null,
    weight_square_sum double not null,
    run_id bigint not null
);
comment on table _importance_sums is 'Internal. The weights of one batch, for one rate.';
