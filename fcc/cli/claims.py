"""fcc claims"""

import shutil
import sys
import textwrap

from fcc.cli.options import Db, Format, FormatOption
from fcc.cli.printing import say
from fcc.output.tables import write_rows
from fcc.store.location import store_path

_INDENT = " " * 11


def claims(form: FormatOption = Format.TABLE, db: Db = None) -> None:
    """Judge the claims of arXiv:2601.10135 by the store."""
    from fcc.paper.judging import judge_claims
    from fcc.paper.verdicts import COLUMNS
    from fcc.store.opening import reading

    with reading(store_path(db)) as connection:
        judged = judge_claims(connection)
    if form is not Format.TABLE:
        write_rows(COLUMNS, [claim[: len(COLUMNS)] for claim in judged], form, sys.stdout)
        return
    width = min(shutil.get_terminal_size().columns, 100)
    for claim in judged:
        say(f"{claim.verdict:<{len(_INDENT)}}{claim.claim}")
        for text in (claim.statement, f"Evidence: {claim.evidence}"):
            say(
                textwrap.fill(
                    text, max(width, 40), initial_indent=_INDENT, subsequent_indent=_INDENT
                )
            )
        say(f"{_INDENT}Settle it with: {claim.command}\n" if claim.command else "")
