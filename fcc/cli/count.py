"""fcc count"""

import sys

from fcc.cli.options import ErrorsCorrected, Format, FormatOption, FunctionName, MessageBits
from fcc.cli.printing import print_records


def count(
    k: MessageBits = None,
    t: ErrorsCorrected = 1,
    function: FunctionName = "or",
    form: FormatOption = Format.TABLE,
) -> None:
    """Count the optimal codes, their groups and their chain leaders.

    Maximally-unbalanced functions have closed forms for t = 1. The rest is counted by enumeration.
    """
    from fcc.files import function_specs
    from fcc.search.enumeration.census import count_codes

    protected = function_specs.function(function, k)
    sys.set_int_max_str_digits(0)  # The counts can have tens of thousands of digits.
    print_records([{"k": protected.k, "t": t} | count_codes(protected, t)._asdict()], form)
