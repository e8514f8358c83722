"""fcc design"""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from fcc.cli.options import (
    ErrorsCorrected,
    Format,
    FormatOption,
    FunctionName,
    MessageBits,
    SnrType,
)
from fcc.cli.printing import print_records, say, tell
from fcc.output.files import check_writable, replacing
from fcc.store.location import refuse_to_overwrite, store_path

if TYPE_CHECKING:
    from fcc.study.designing import Design

_MAX_K_IN_TABLE = 8


def design(
    k: MessageBits = None,
    t: ErrorsCorrected = 1,
    function: FunctionName = "or",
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
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="Then return the best code so far.")
    ] = 60,
    output: Annotated[
        Path | None, Option(metavar="FILE", help="Write the code for check and ingest --codes.")
    ] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Find a systematic code with the fewest parity bits."""
    from fcc.files.writing import code_file
    from fcc.study import designing

    if output is not None:
        refuse_to_overwrite(output, store_path(None))
        check_writable(output)
    found = designing.design(
        function,
        k,
        t,
        data_distance=data_distance,
        objective=objective,
        snr=snr,
        snr_type=snr_type,
        time_limit=time_limit,
    )
    record: dict[str, object] = {"k": found.code.k, "n": found.code.n, "t": t}
    record |= {field: value for field, value in vars(found).items() if field != "code"}
    if form is Format.TABLE:
        _print_for_people(record, found, objective)
    else:
        print_records([record | {"codewords": found.code.codewords}], form)
    if output is not None:
        with replacing(output) as draft:
            draft.write_bytes(code_file(found.code, output.suffix))
        tell(f"Wrote {output}")


def _print_for_people(record: dict[str, object], found: "Design", objective: str | None) -> None:
    facts = {field: value for field, value in record.items() if value is not None}
    facts["whole_message_redundancy"] = _span(*found.whole_message_redundancy)
    facts["bits_saved"] = _span(*found.bits_saved)
    print_records([facts], Format.TABLE)
    if not found.optimal:
        say(
            f"\nThe gap to the lower bound is {found.redundancy - found.lower_bound}. A "
            "longer --time-limit may narrow it."
        )
    if objective and not found.objective_optimal:
        say(f"\nThis is the best {objective} that a search found. It is not proven best.")
    if found.code.k > _MAX_K_IN_TABLE:
        say("\nThe codewords are too many for a terminal. --output and --format json have them.")
    else:
        say(
            "\ncodewords\n"
            + textwrap.indent(textwrap.fill(" ".join(found.code.codewords), 78), "  ")
        )


def _span(least: int, most: int | None) -> str:
    if most is None:
        return f"at least {least}"
    return str(least) if least == most else f"{least} to {most}"
