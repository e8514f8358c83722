create or replace view _fcc_runs as
select
    started_at::timestamp as started_at,
    command::varchar as command,
    fcc_version::varchar as fcc_version,
    versions::varchar as versions
from _runs;

comment on view _fcc_runs is 'An ingest that added something to this store, or to one merged into it.';
