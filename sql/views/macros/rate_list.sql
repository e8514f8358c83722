-- The rates are listed here alone. Internal views have a row for each rate, with its `estimate`,
-- `low` and `high`, and the public ones spread those into columns with the macros below.

create or replace macro _rejects(decoder) as decoder = 'detect' or starts_with(decoder, 'bounded:');

-- What one frame counts for in each rate: so many errors out of so many places. The errors are null
-- where the frame is no trial of that rate.
create or replace macro _frame_terms(k, is_boolean, sent_0, bit_errors, function_error, decoder, rejected) as [
    {'rate': 'data_ber', 'errors': bit_errors::integer, 'places': k::integer},
    {'rate': 'fer', 'errors': (bit_errors > 0)::integer, 'places': 1},
    {'rate': 'func_ber', 'errors': function_error::integer, 'places': 1},
    {'rate': 'rate_0_to_1', 'errors': case when is_boolean and sent_0 then function_error::integer end, 'places': 1},
    {'rate': 'rate_1_to_0', 'errors': case when is_boolean and not sent_0 then function_error::integer end, 'places': 1},
    {'rate': 'reject_rate', 'errors': case when _rejects(decoder) then rejected::integer end, 'places': 1}
];

create or replace macro _pick(rate, wanted, number) as max(case when rate = wanted then number end)::double;

-- The columns that come before `prior`. Their places are released, so none can be added here.
create or replace macro _first_rate_columns(rate, estimate, low, high) as {
    'data_ber': _pick(rate, 'data_ber', estimate),
    'data_ber_low': _pick(rate, 'data_ber', low),
    'data_ber_high': _pick(rate, 'data_ber', high),
    'fer': _pick(rate, 'fer', estimate),
    'fer_low': _pick(rate, 'fer', low),
    'fer_high': _pick(rate, 'fer', high),
    'func_ber': _pick(rate, 'func_ber', estimate),
    'func_ber_low': _pick(rate, 'func_ber', low),
    'func_ber_high': _pick(rate, 'func_ber', high),
    'rate_0_to_1': _pick(rate, 'rate_0_to_1', estimate),
    'rate_0_to_1_low': _pick(rate, 'rate_0_to_1', low),
    'rate_0_to_1_high': _pick(rate, 'rate_0_to_1', high),
    'rate_1_to_0': _pick(rate, 'rate_1_to_0', estimate),
    'rate_1_to_0_low': _pick(rate, 'rate_1_to_0', low),
    'rate_1_to_0_high': _pick(rate, 'rate_1_to_0', high)
};

-- The columns that end a public view. The rates' names sort in the order of their columns.
create or replace macro _last_rate_columns(rate, estimate, low, high, decoder) as {
    'reject_rate': (case when _rejects(decoder) then _pick(rate, 'reject_rate', estimate) else 0 end)::double,
    'reject_rate_low': (case when _rejects(decoder) then _pick(rate, 'reject_rate', low) else 0 end)::double,
    'reject_rate_high': (case when _rejects(decoder) then _pick(rate, 'reject_rate', high) else 0 end)::double,
    'unknown': nullif(
        array_to_string(list_sort(list(case when _is_known(low, high) then null else rate end)), ', '), ''
    )::varchar
};
