"""fcc ingest"""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from fcc.cli.options import Db, FunctionName, MessageBits, SnrType
from fcc.cli.printing import say
from fcc.errors import counted, quoted

if TYPE_CHECKING:
    from fcc.study.ingestion import Ingested

HOW_TO_GO_ON = "The finished batches are kept: run the same command again to go on."
_CAPPED_SHOWN = 3


def ingest(
    k: MessageBits = None,
    t: Annotated[
        int | None, Option("--t", metavar="T", help="Errors corrected. [default: 1]")
    ] = None,
    function: FunctionName = "or",
    codes: Annotated[
        Path | None, Option(metavar="FILE", help="Evaluate these codebooks, and do not enumerate.")
    ] = None,
    select: Annotated[
        str | None,
        Option(
            metavar="WHICH",
            help="What to simulate: groups (one code each), all, leaders, pareto, none, or group "
            "numbers as in 17,41. [default: up to 64 groups, or else 16 points of the Pareto "
            "front]",
        ),
    ] = None,
    snr: Annotated[
        str, Option(metavar="DB", help="dB values: 2, 0,2.5,6, 0:8 or -2:0.5:8 (low:step:high).")
    ] = "-2:1:8",
    snr_type: SnrType = "ebn0",
    decoder: Annotated[
        str | None,
        Option(
            metavar="LIST", help="Any of soft, hard, hard-random, soft-map. [default: soft,hard]"
        ),
    ] = None,
    frames: Annotated[
        str | None,
        Option(metavar="N", help="At least N frames a point, as in 1e6, with no error target."),
    ] = None,
    errors: Annotated[
        str | None,
        Option(metavar="N", help="Go on until a point has N function errors. [default: 1000]"),
    ] = None,
    max_frames: Annotated[
        str | None,
        Option(metavar="N", help="The cap on a point's frames. [default: 1e8, less for k > 4]"),
    ] = None,
    keep_frames: Annotated[
        str, Option(metavar="N|all", help="How many frames a point also gets as single rows.")
    ] = "1000",
    method: Annotated[
        str,
        Option(
            metavar="monte-carlo|importance",
            help="Importance sampling reaches rare errors of soft.",
        ),
    ] = "monte-carlo",
    seed: Annotated[int, Option(metavar="N", help="Another seed adds to the totals.")] = 0,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Threads. [default: all usable cores]")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Compute on this Dask cluster.")
    ] = None,
    db: Db = None,
) -> None:
    """Find or read codes, evaluate them, and store the counts.

    A repeat adds nothing, and a larger request computes only what is missing.
    """
    from fcc.cli.progress import showing_progress
    from fcc.study import ingestion

    with showing_progress() as progress:
        result = ingestion.ingest(
            function,
            k,
            t,
            codes=codes,
            select=select,
            snr=snr,
            snr_type=snr_type,
            decoder=decoder,
            frames=frames,
            errors=errors,
            max_frames=max_frames,
            keep_frames=keep_frames,
            method=method,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            db=db,
            progress=progress,
        )
    _summarise(result, method.strip().lower() == "importance", db)


def _summarise(result: "Ingested", weighed: bool, db: Path | None) -> None:
    say(result.found)
    codes = counted(len(result.code_ids), "code")
    if not result.code_ids:
        say("Simulated nothing, as --select none asks.")
    elif result.new_frames:
        how = " by importance sampling" if weighed else ""
        say(f"Simulated {codes}{how}: {result.new_frames:,} new frames.")
    else:
        say(f"No new frames: the store already has all that was asked of {codes}.")
    if result.capped:
        say(
            f"{counted(len(result.capped), 'point')} hit the cap on frames, short of the "
            "error target:"
        )
        for name, decoder, ebn0_db in result.capped[:_CAPPED_SHOWN]:
            say(f"  {quoted(name)}, {decoder}, Eb/N0 = {ebn0_db:g} dB")
        more = len(result.capped) - _CAPPED_SHOWN
        if more > 0:
            say(f"  and {more:,} more: see error_rates where stop_reason = 'max_frames'")
        say(
            "  Raise --max-frames, or use --method importance for soft and exact_error_rates "
            "for hard."
        )

    question = "select name, k, upper_sum, cross_sum from codes limit 10"
    if result.code_ids:
        view = "importance_error_rates" if weighed else "error_rates"
        question = f"select name, decoder, ebn0_db, func_ber from {view} limit 10"
    where = f" --db {shlex.quote(str(db))}" if db else ""
    say(f'Next:\n  fcc report{where}\n  fcc sql{where} "{question}"')
