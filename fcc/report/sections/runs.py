"""The commands that filled the store."""

import shlex

from fcc.output.escaping import for_markdown
from fcc.report.data.points import Scope
from fcc.report.output.page import Page
from fcc.report.vocabulary import listed
from fcc.store.connection import Connection

_MAX_COMMANDS = 40
_MAX_COMMAND_LENGTH = 1000


def write_runs(page: Page, connection: Connection, scope: Scope) -> None:
    commands = connection.sql(
        "select command from _fcc_runs group by command order by min(started_at)"
    ).fetchall()
    versions = connection.sql(
        "select distinct 'fcc ' || fcc_version || ' with ' || versions as used from _fcc_runs "
        "order by used"
    ).fetchall()
    if not commands:
        return
    shown = [
        c if len(c) <= _MAX_COMMAND_LENGTH else c[:_MAX_COMMAND_LENGTH] + "…"
        for (c,) in commands[:_MAX_COMMANDS]
    ]
    given = {flag: value for flag, value in scope._asdict().items() if value is not None}
    flags = (f"--{flag} {shlex.quote(str(value))}" for flag, value in given.items())
    page.write("## Reproduce this report {#sec-reproduce}")
    page.write("These commands filled the store. Run again, they give the same counts.")
    page.write(
        "::: {.fcc-commands}", *map(for_markdown, [*shown, " ".join(["fcc report", *flags])]), ":::"
    )
    if len(commands) > len(shown):
        page.write(f"The view `runs` has {len(commands) - len(shown):,} more.")
    page.write(f"They ran on {for_markdown(listed(used for (used,) in versions[:3]))}.")
