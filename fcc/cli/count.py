"""fcc count"""

import sys
from typing import Annotated

from typer import Option

from fcc.cli.options import (
    Also,
    DataDistance,
    Distance,
    Encoder,
    ErrorsCorrected,
    Fields,
    Format,
    FormatOption,
    FunctionName,
    MessageBits,
)
from fcc.cli.printing import print_records


def count(
    k: MessageBits = None,
    t: ErrorsCorrected = None,
    function: FunctionName = "or",
    fields: Fields = None,
    distance: Distance = None,
    also: Also = None,
    data_distance: DataDistance = 1,
    encoder: Encoder = "systematic",
    q: Annotated[int, Option("--q", hidden=True)] = 2,
    metric: Annotated[str, Option("--metric", hidden=True)] = "hamming",
    form: FormatOption = Format.TABLE,
) -> None:
    """Count the optimal codes, their groups and their chain leaders.

    Maximally-unbalanced functions have closed forms for t = 1. The rest is counted by enumeration.
    """
    from fcc.codes.metrics import parse_space
    from fcc.search.enumeration.census import count_codes
    from fcc.study.designing.cases import parse_case

    space = parse_space(q, metric)
    case = parse_case(function, k, t, distance, also or (), data_distance, space, encoder, fields)
    sys.set_int_max_str_digits(0)  # The counts can have tens of thousands of digits.
    record = {"k": case.k, "t": case.t} | count_codes(case)._asdict()
    if distance or also or data_distance > 1 or case.encoder != "systematic":
        record |= {"distance": case.distance, "also": case.also, "encoder": case.encoder}
    print_records([record], form)
