"""fcc check"""

from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from fcc.cli.options import (
    Alphabet,
    Format,
    FormatOption,
    FunctionName,
    Length,
    Metric,
    Order,
    ReadAs,
    Transpose,
)
from fcc.cli.printing import print_records, say

if TYPE_CHECKING:
    from fcc.codes.code import Code
    from fcc.search.checking import Check

_PAIRS_IN_TABLE = 10
_PAIRS_IN_RECORD = 1000
_MAX_MESSAGES_IN_TABLE = 32
_MATRICES = {"drm": "Distance requirement matrix (DRM)", "distance_matrix": "Distance matrix"}


def check(
    file: Annotated[
        str, Argument(metavar="FILE", help="A codebook or matrix, or a name such as hamming:7,4.")
    ],
    function: FunctionName = "or",
    t: Annotated[
        int | None, Option("--t", metavar="T", help="Exit 1 unless the code corrects T errors.")
    ] = None,
    q: Alphabet = 2,
    metric: Metric = "hamming",
    as_: ReadAs = None,
    order: Order = None,
    n: Length = None,
    transpose: Transpose = False,
    form: FormatOption = Format.TABLE,
) -> None:
    """Tell whether a code is an FCC, and how good it is."""
    from fcc.files.codebook import readings
    from fcc.files.interpreting import Settings
    from fcc.search import checking

    records = [
        _record(code, checking.check(code, function, t, metric=metric)) | {"read_as": how}
        for code, how in readings(file, Settings(as_, order, n, q, transpose))
    ]
    if form is Format.TABLE:
        for position, record in enumerate(records):
            if position:
                say("\n")
            _print_for_people(record, q)
    else:
        print_records(records, form)
    if t is not None and not all(record["valid"] for record in records):
        raise typer.Exit(1)


def _record(code: "Code", result: "Check") -> dict[str, Any]:
    from fcc.codes.arrays import all_messages

    messages = all_messages(code.k, code.q)
    pairs = [
        {
            "messages": [messages[i], messages[j]],
            "codewords": [code.codewords[i], code.codewords[j]],
            "distance": int(result.distance_matrix[i, j]),
        }
        for i, j in result.offending_pairs[:_PAIRS_IN_RECORD].tolist()
    ]
    record: dict[str, Any] = {"name": code.name} | vars(result)
    record |= {name: record[name].tolist() for name in _MATRICES if record[name] is not None}
    return record | {"offending_pairs": pairs, "offending_count": len(result.offending_pairs)}


def _print_for_people(record: dict[str, Any], q: int) -> None:
    from fcc.codes.arrays import all_messages

    labels = all_messages(record["k"], q)
    matrices = {title: record[name] for name, title in _MATRICES.items() if record[name]}
    facts = dict.fromkeys(["name", "read_as"]) | {
        f: v for f, v in record.items() if f not in _MATRICES and not f.startswith("offending")
    }
    print_records(
        [facts | {"optimal": "unknown" if facts["optimal"] is None else facts["optimal"]}],
        Format.TABLE,
    )
    if record["offending_pairs"]:
        say(f"\nPairs with different values that are too close: {record['offending_count']:,}")
        for pair in record["offending_pairs"][:_PAIRS_IN_TABLE]:
            messages, codewords = (" and ".join(pair[field]) for field in ("messages", "codewords"))
            say(f"  messages {messages}: codewords {codewords} are at distance {pair['distance']}")
        if record["offending_count"] > _PAIRS_IN_TABLE:
            say("  ... --format json lists more.")
    if len(labels) > _MAX_MESSAGES_IN_TABLE:
        say("\nThe matrices are too wide for a terminal. --format json has them.")
        return
    for title, matrix in matrices.items():
        width = len(str(max(map(max, matrix))))
        say(f"\n{title}")
        for label, row in zip(labels, matrix, strict=True):
            say(f"  {label}  " + " ".join(f"{entry:>{width}}" for entry in row))
