create or replace view _fcc_runs as
select started_at, command, fcc_version, versions from _runs;

comment on view _fcc_runs is 'An ingest that added something to this store, or to one merged into it.';
