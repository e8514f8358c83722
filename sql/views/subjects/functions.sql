create or replace view _fcc_functions as
select function, k, truth_table, fields from _function_facts;

comment on view _fcc_functions is 'A function that some stored code protects.';
