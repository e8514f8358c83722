"""fcc function"""

import textwrap
from collections import Counter
from typing import Annotated

from typer import Argument

from fcc.cli.options import FUNCTION_FORMS, Alphabet, Format, FormatOption, MessageBits
from fcc.cli.printing import print_records, say

_MAX_ROWS_IN_TABLE = 64


def function(
    spec: Annotated[str, Argument(metavar="SPEC", help=FUNCTION_FORMS)],
    k: MessageBits = None,
    q: Alphabet = 2,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show a function as fcc reads it."""
    from fcc.codes.arrays import all_messages
    from fcc.files.function_specs import read_function

    read, how, inputs, _, parsed = read_function(spec, k, q)
    inputs = inputs or [f"u{number}" for number in range(1, read.k + 1)]
    counts = dict(sorted(Counter(read.values).items()))
    record = {"k": read.k, "q": read.q, "read_as": how, "inputs": inputs}
    record |= {"formula": parsed} if parsed else {}
    if form is not Format.TABLE:
        print_records([record | {"values": read.values, "counts": counts}], form)
        return
    shares = [f"{count:,} with {value}" for value, count in counts.items()]
    if len(shares) > _MAX_ROWS_IN_TABLE:
        shares[_MAX_ROWS_IN_TABLE:] = ["…"]
    print_records([record | {"inputs": ", ".join(inputs), "counts": ", ".join(shares)}], form)
    if len(read.values) > _MAX_ROWS_IN_TABLE:
        values = textwrap.fill(" ".join(map(str, read.values)), 78)
        say(f"\nvalues, in message order\n{textwrap.indent(values, '  ')}")
        return
    say("\nvalues, by message")
    for message, value in zip(all_messages(read.k, read.q), read.values, strict=True):
        say(f"  {message}  {value}")
