"""fcc check"""

from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from fcc.cli.options import (
    Alphabet,
    Also,
    BitsOfTable,
    DataDistance,
    Distance,
    Encoder,
    Fields,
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
from fcc.errors import InputError, quoted

if TYPE_CHECKING:
    from fcc.search.checking import Check
    from fcc.search.kinds.checker import AnyChecker

_PAIRS_IN_TABLE = 10
_PAIRS_IN_RECORD = 1000
_MAX_MESSAGES_IN_TABLE = 32
_WEIGHTS_IN_TABLE = 6
_DEAD_LINK = ("all_zeros_distance", "all_ones_distance")
# These come last, so that the columns of a CSV keep their places.
_NEWER: tuple[str, ...] = ("encoder", "distance", "also", "most_values", "weight_distribution")
_NEWER += ("is_exact", "closest_found", *_DEAD_LINK)
_MATRICES = {"drm": "Distance requirement matrix (DRM)", "distance_matrix": "Distance matrix"}


def check(
    file: Annotated[
        str, Argument(metavar="FILE", help="A codebook or matrix, or a name such as hamming:7,4.")
    ],
    function: FunctionName = "or",
    fields: Fields = None,
    k: BitsOfTable = None,
    t: Annotated[
        int | None, Option("--t", metavar="T", help="Exit 1 unless the code corrects T errors.")
    ] = None,
    distance: Distance = None,
    also: Also = None,
    data_distance: DataDistance = 1,
    encoder: Encoder = "systematic",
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
    from fcc.files.function_specs import function_for
    from fcc.files.interpreting import Settings
    from fcc.files.protection_specs import read_against
    from fcc.search.checking import examine

    settings = read_against(Settings(as_, order, n, q, transpose), function, fields, k, also or ())
    found = readings(file, settings)
    for code in (code for code, _ in found if k not in (None, code.k)):
        raise InputError(f"{quoted(code.name)} has k = {code.k}, not {k}. Drop --k.")
    asked = t, metric, distance, also or (), data_distance, encoder
    examined = [examine(code, function_for(function, code, fields), *asked) for code, _ in found]
    records = [_record(*each, how) for each, (_, how) in zip(examined, found, strict=True)]
    if form is Format.TABLE:
        for position, record in enumerate(records):
            if position:
                say("\n")
            _print_for_people(record, examined[position][1])
    else:
        print_records(records, form)
    has_a_request = t is not None or distance or also or data_distance > 1
    if has_a_request and not all(record["valid"] for record in records):
        raise typer.Exit(1)


def _record(result: "Check", checker: "AnyChecker", how: str) -> dict[str, Any]:
    pairs = [checker.describe(*pair) for pair in result.offending_pairs[:_PAIRS_IN_RECORD].tolist()]
    record: dict[str, Any] = {"name": checker.code.name} | vars(result)
    record |= {name: record[name].tolist() for name in _MATRICES if record[name] is not None}
    record |= {
        "offending_pairs": pairs,
        "offending_count": len(result.offending_pairs),
        "read_as": how,
    }
    record["also"] = [each._asdict() for each in result.also]
    newer = {name: record.pop(name) for name in _NEWER}
    return record | newer


def _print_for_people(record: dict[str, Any], checker: "AnyChecker") -> None:
    from fcc.codes.arrays import all_messages

    q = checker.code.q
    print_records([_facts_in_words(record, checker)], Format.TABLE)
    if not record["is_exact"]:
        say("\nfcc can only bound the distances here. The code may be better than it shows.")
    if record["offending_pairs"]:
        are_alike = any(
            len(set(next(iter(pair.values())))) == 1 for pair in record["offending_pairs"]
        )
        which = "Pairs" if are_alike else "Pairs with different values"
        say(f"\n{which} that are too close: {record['offending_count']:,}")
        for pair in record["offending_pairs"][:_PAIRS_IN_TABLE]:
            sent, words = (f"{field} {a} and {b}" for field, (a, b) in list(pair.items())[:2])
            joint = " are" if "codewords" in pair else ", so codewords"
            say(f"  {sent}: {words}{joint} at distance {pair['distance']}")
            _print_messages(pair)
        if record["offending_count"] > _PAIRS_IN_TABLE:
            say("  ... --format json lists more.")
    matrices = {title: record[name] for name, title in _MATRICES.items() if record[name]}
    if matrices and q ** record["k"] > _MAX_MESSAGES_IN_TABLE:
        say("\nThe matrices are too wide for a terminal. --format json has them.")
        return
    for title, matrix in matrices.items():
        width = len(str(max(map(max, matrix))))
        say(f"\n{title}")
        for label, row in zip(all_messages(record["k"], q), matrix, strict=True):
            say(f"  {label}  " + " ".join(f"{entry:>{width}}" for entry in row))


def _print_messages(pair: dict[str, Any]) -> None:
    """Those of a pair of values, field by field."""
    if records := pair.get("records"):
        rows = [(label, str(records[0][label]), str(records[1][label])) for label in records[0]]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for label, one, other in rows:
            mark = "  differs" * (one != other)
            say(f"    {label:<{widths[0]}}  {one:>{widths[1]}}  {other:>{widths[2]}}{mark}")
    elif "values" in pair:
        say("\n".join(f"    {message}" for message in pair["messages"]))


def _facts_in_words(record: dict[str, Any], checker: "AnyChecker") -> dict[str, Any]:
    facts = dict.fromkeys(["name", "read_as"]) | record
    encoder = facts.pop("encoder")
    others = "" if record["systematic"] else ", and this code is not one"
    whose = "any encoder" if encoder == "any" else f"{encoder} codes{others}"
    if encoder != "systematic" or others:
        facts["lower_bound"] = f"{record['lower_bound']} (for {whose})"
    facts |= {name: "unknown" for name in ("valid", "optimal") if record[name] is None}
    closest, at_least = facts.pop("closest_found"), "" if facts.pop("is_exact") else "at least "
    if at_least and record["cross_distance"] not in (None, closest):
        facts["t"] = f"at least {record['t']}"
        most = f", and at most {closest}" if closest else ""
        facts["cross_distance"] = f"at least {record['cross_distance']}{most}"
    if checker.is_plain:
        facts |= {name: "unknown" for name in _DEAD_LINK if record[name] is None}
    if not checker.knows_min_distance():
        facts["min_distance"] = f"at least {record['min_distance']}"
    facts["also"] = "; ".join(
        f"{each['function']}@{each['distance']}, keeps {at_least}{each['cross_distance'] or 'any'}"
        for each in record["also"]
    )
    facts["most_values"] = ", ".join(
        f"{count:,} at d = {d}" for d, count in _last_of_each(record["most_values"] or {})
    )
    weights = [
        f"A{w} = {count:,}" for w, count in enumerate(record["weight_distribution"] or ()) if count
    ]
    facts["weight_distribution"] = ", ".join(weights[:_WEIGHTS_IN_TABLE]) + ", …" * (
        len(weights) > _WEIGHTS_IN_TABLE
    )
    return {
        field: value
        for field, value in facts.items()
        if field not in _MATRICES
        and not field.startswith("offending")
        and (value not in ("", None) or field in ("t", "cross_distance"))
    }


def _last_of_each(counts: dict[int, int]) -> list[tuple[int, int]]:
    """The greatest d that has each count above 1."""
    return [(d, count) for d, count in counts.items() if counts.get(d + 1, 1) < count]
