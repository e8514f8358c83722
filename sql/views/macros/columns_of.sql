create or replace macro columns_of(relation) as table
select column_name::varchar as name, data_type::varchar as type, comment::varchar as meaning
from duckdb_columns()
where database_name = current_database() and table_name = relation
order by column_index;
