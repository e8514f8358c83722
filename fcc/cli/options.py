"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


Db = Annotated[
    Path | None,
    Option("--db", metavar="PATH", help="The store. [default: $FCC_DB, or data/fcc.duckdb]"),
]
FormatOption = Annotated[Format, Option("--format", help="How to print the result.")]
MessageBits = Annotated[int | None, Option("--k", metavar="K", help="Message bits, 1 to 12.")]
ErrorsCorrected = Annotated[int, Option("--t", metavar="T", help="Errors corrected.")]
FUNCTION_FORMS = (
    "or, and, nor, nand, point:0110, parity, majority, threshold:T, weight, weight-distribution:T, "
    "weight-mod:M, sum, lee-weight, identity, table:0,1,1,2, file:PATH, or a formula such as "
    "'u1 & (u2 | u3)'."
)
FunctionName = Annotated[str, Option("--function", metavar="F", help=FUNCTION_FORMS)]
SnrType = Annotated[
    str, Option("--snr-type", metavar="ebn0|esn0", help="Whether --snr is Eb/N0 or Es/N0.")
]
ReadAs = Annotated[
    str | None,
    Option(
        "--as", metavar="KIND", help="What the file holds: generator, parity-check or codebook."
    ),
]
Order = Annotated[
    str | None,
    Option(
        "--order",
        metavar="file|prefix",
        help="Whether a codeword's message is its place in the file, or its first k bits.",
    ),
]
Length = Annotated[
    int | None, Option("--n", metavar="N", help="The length, where the file does not show it.")
]
Alphabet = Annotated[int, Option("--q", metavar="Q", help="Symbols in the alphabet, 2 to 16.")]
Metric = Annotated[
    str, Option("--metric", metavar="METRIC", help="hamming, lee, symbol-pair or b-symbol:B.")
]
Where = Annotated[
    str | None,
    Option("--where", metavar="SQL", help="Keep these rows of rates, as in \"decoder = 'soft'\"."),
]
Title = Annotated[str | None, Option("--title", metavar="TEXT", help="A title of your own.")]
Transpose = Annotated[bool, Option("--transpose", help="Read the table's columns as its rows.")]
PriorName = Annotated[
    str,
    Option(
        "--prior",
        metavar="PRIOR",
        help="How likely each message is: uniform, bits:P, balanced, values:A,B, table:9,1,1,0 or "
        "file:PATH.",
    ),
]
