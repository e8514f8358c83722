"""fcc design"""

import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from fcc.cli.options import (
    Alphabet,
    Db,
    Format,
    FormatOption,
    FunctionName,
    Metric,
    PriorName,
    SnrType,
)
from fcc.cli.printing import print_records, say, tell
from fcc.errors import InputError
from fcc.output.files import check_writable, replacing
from fcc.output.tables import write_rows
from fcc.store.location import refuse_to_overwrite, store_path

if TYPE_CHECKING:
    from fcc.study.designing.cases import Case
    from fcc.study.designing.design import Design

_MAX_WORDS_IN_TABLE = 256
_OF_MANY = ("k", "t", "redundancy", "lower_bound", "optimal", "bits_saved", "proof")


def design(
    k: Annotated[
        str | None,
        Option(
            "--k",
            metavar="K",
            help="Message symbols: 3, 2,4,8 or 2:12. Up to 10,000 for a function of the weight.",
        ),
    ] = None,
    t: Annotated[str, Option("--t", metavar="T", help="Errors corrected: 1, 1,3 or 1:4.")] = "1",
    function: FunctionName = "or",
    q: Alphabet = 2,
    metric: Metric = "hamming",
    data_distance: Annotated[int, Option(metavar="D", help="Also keep all codewords D apart.")] = 1,
    objective: Annotated[
        str | None,
        Option(
            metavar="GOAL",
            help=(
                "Then seek the best code of that length by upper-sum, cross-sum, data-ber or "
                "func-ber."
            ),
        ),
    ] = None,
    snr: Annotated[
        str | None, Option(metavar="DB", help="Where data-ber and func-ber take the union bound.")
    ] = None,
    snr_type: SnrType = "ebn0",
    prior: PriorName = "uniform",
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="For each case. Then the best code so far counts.")
    ] = 60,
    output: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the code: .txt, .csv, .json, .npy, .mat, .tex or .h."),
    ] = None,
    form: FormatOption = Format.TABLE,
    store: Annotated[
        bool, Option("--store", help="Keep each result in the view designs, and start from it.")
    ] = False,
    db: Db = None,
) -> None:
    """Find a systematic code with the fewest parity symbols."""
    from fcc.cli.progress import showing_bounds
    from fcc.files.writing import code_file
    from fcc.search.design.redundancy import NoCodeError
    from fcc.store.opening import prepare
    from fcc.study.designing.cases import MAX_CASES, parse_wholes
    from fcc.study.designing.design import solve
    from fcc.study.designing.request import parse_request

    sizes = [None] if k is None else parse_wholes("--k", k)
    errors = parse_wholes("--t", t)
    if len(sizes) * len(errors) > (MAX_CASES if output is None else 1):
        limit = f"the limit is {MAX_CASES:,}" if output is None else "--output takes one"
        raise InputError(f"That is {len(sizes) * len(errors):,} cases, and {limit}. Give fewer.")
    request = parse_request(
        function=function,
        ks=sizes,
        ts=errors,
        q=q,
        metric=metric,
        data_distance=data_distance,
        objective=objective,
        snr=snr,
        snr_type=snr_type,
        prior=prior,
        time_limit=time_limit,
        store=store_path(db) if store or db else None,
    )
    cases = request.cases
    if output is not None:
        refuse_to_overwrite(output, store_path(db))
        check_writable(output)
    if request.store:
        prepare(request.store)

    found: dict[Case, Design] = {}
    try:
        for case in cases:
            try:
                with showing_bounds(f"k = {case.k}, t = {case.t}") as watcher:
                    found[case], was_interrupted = solve(case, request, watcher)
            except NoCodeError as error:
                if len(cases) == 1:
                    raise
                tell(f"k = {case.k}, t = {case.t}: {error}")
                continue
            if output is not None:
                with replacing(output) as draft:
                    draft.write_bytes(code_file(found[case].code, output.suffix))
                tell(f"Wrote {output}")
            if was_interrupted:
                raise KeyboardInterrupt
    finally:
        _print(found, len(cases) > 1, form, objective)
        sys.stdout.flush()
    if len(found) < len(cases):
        raise InputError(f"{len(cases) - len(found):,} of the cases got no code. Leave them out.")


def _print(found: "dict[Case, Design]", is_many: bool, form: Format, objective: str | None) -> None:
    records = [_record(case, each, form) for case, each in found.items()]
    if is_many and records:
        columns = _OF_MANY if form is Format.TABLE else list(records[0])
        write_rows(columns, ([record[c] for c in columns] for record in records), form, sys.stdout)
    elif records:
        print_records(records, form)
        if form is Format.TABLE:
            _print_remarks(next(iter(found.values())), objective)


def _record(case: "Case", found: "Design", form: Format) -> dict[str, object]:
    record: dict[str, object] = {"k": case.k, "n": found.code.n, "t": case.t}
    record |= {field: value for field, value in vars(found).items() if field != "code"}
    space = {"q": case.space.q, "metric": case.space.metric}
    if form is not Format.TABLE:
        return record | {"codewords": found.code.codewords, "parities": found.parities} | space
    record["whole_message_redundancy"] = _span(*found.whole_message_redundancy)
    record["bits_saved"] = _span(*found.bits_saved)
    record = record if case.space.is_plain else space | record
    return {field: value for field, value in record.items() if value is not None}


def _print_remarks(found: "Design", objective: str | None) -> None:
    if not found.optimal:
        say(
            f"\nThe gap to the lower bound is {found.redundancy - found.lower_bound}. A "
            "longer --time-limit may narrow it."
        )
    if objective and not found.objective_optimal:
        say(f"\nThis is the best {objective} that a search found. It is not proven best.")
    title, words = "codewords", found.code.codewords or ()
    if found.parities:
        words = found.parities
        period = next(p for p in range(1, len(words) + 1) if words[p:] == words[:-p])
        title = "parities, by weight from 0"
        if period < len(words):
            title += f", repeating every {period}"
        words = words[:period]
    if len(words) > _MAX_WORDS_IN_TABLE:
        say(
            f"\nThe {title.split(',')[0]} are too many for a terminal. "
            "--output and --format json have them."
        )
    else:
        say(f"\n{title}\n" + textwrap.indent(textwrap.fill(" ".join(words), 78), "  "))


def _span(least: int, most: int | None) -> str:
    if most is None:
        return f"at least {least}"
    return str(least) if least == most else f"{least} to {most}"
