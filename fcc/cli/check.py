"""fcc check"""

from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from fcc.cli.options import Format, FormatOption, FunctionName, Length, Order, ReadAs
from fcc.cli.printing import print_records, say

if TYPE_CHECKING:
    from fcc.codes.code import Code
    from fcc.search.checking import Check

_PAIRS_IN_TABLE = 10
_PAIRS_IN_RECORD = 1000
_MAX_K_IN_TABLE = 5
_MATRICES = {"drm": "Distance requirement matrix (DRM)", "distance_matrix": "Distance matrix"}


def check(
    file: Annotated[
        str, Argument(metavar="FILE", help="A codebook or matrix, or a name such as hamming:7,4.")
    ],
    function: FunctionName = "or",
    t: Annotated[
        int | None, Option("--t", metavar="T", help="Exit 1 unless the code corrects T errors.")
    ] = None,
    as_: ReadAs = None,
    order: Order = None,
    n: Length = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Tell whether a code is an FCC, and how good it is."""
    from fcc.files.codebook import readings
    from fcc.files.interpreting import Settings
    from fcc.search import checking

    records = [
        _record(code, checking.check(code, function, t)) | {"read_as": how}
        for code, how in readings(file, Settings(as_, order, n))
    ]
    if form is Format.TABLE:
        for position, record in enumerate(records):
            if position:
                say("\n")
            _print_for_people(record)
    else:
        print_records(records, form)
    if t is not None and not all(record["valid"] for record in records):
        raise typer.Exit(1)


def _record(code: "Code", result: "Check") -> dict[str, Any]:
    pairs = [
        {
            "messages": [f"{i:0{code.k}b}", f"{j:0{code.k}b}"],
            "codewords": [code.codewords[i], code.codewords[j]],
            "distance": int(result.distance_matrix[i, j]),
        }
        for i, j in result.offending_pairs[:_PAIRS_IN_RECORD].tolist()
    ]
    record: dict[str, Any] = {"name": code.name} | vars(result)
    record |= {name: record[name].tolist() for name in _MATRICES}
    return record | {"offending_pairs": pairs, "offending_count": len(result.offending_pairs)}


def _print_for_people(record: dict[str, Any]) -> None:
    matrices = {title: record[name] for name, title in _MATRICES.items()}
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
    if record["k"] > _MAX_K_IN_TABLE:
        say("\nThe matrices are too wide for a terminal. --format json has them.")
        return
    for title, matrix in matrices.items():
        width = len(str(max(map(max, matrix))))
        say(f"\n{title}")
        for message, row in enumerate(matrix):
            say(f"  {message:0{record['k']}b}  " + " ".join(f"{entry:>{width}}" for entry in row))
