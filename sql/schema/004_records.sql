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
