"""fcc's views. Each public one is really `_fcc_NAME`, with an alias where the user has no NAME."""

import logging
import re
from collections.abc import Sequence
from graphlib import TopologicalSorter

from fcc.store.connection import Connection, literal

PREFIX = "_fcc_"

_RELATIONS = """
    select lower(view_name), comment, true from duckdb_views()
    where database_name = current_database() and schema_name = 'main' and not internal
    union all
    select lower(table_name), comment, false from duckdb_tables()
    where database_name = current_database() and schema_name = 'main'
"""


def names_in(scripts: Sequence[str]) -> list[str]:
    return re.findall(r"create or replace view (\w+)", "".join(scripts))


def public_names(scripts: Sequence[str]) -> list[str]:
    return [name.removeprefix(PREFIX) for name in names_in(scripts) if name.startswith(PREFIX)]


def relations(connection: Connection) -> dict[str, tuple[str | None, bool]]:
    """Each one's comment, and whether it is a view."""
    return {row[0]: row[1:] for row in connection.execute(_RELATIONS).fetchall()}


def refresh(connection: Connection, scripts: Sequence[str], made_before: list[str]) -> list[str]:
    """Replace fcc's own views, and return their names."""
    before, made = relations(connection), names_in(scripts)
    for name in made_before:
        if name.startswith("_") and before.get(name, (None, False))[1]:
            connection.execute(f'drop view "{name}"')
    connection.execute("".join(_in_order(scripts)))
    now = relations(connection)
    for name in public_names(scripts):
        comment = now[PREFIX + name][0] or ""
        # Replacing a view clears its comment. Format 1 had no second view to hold ours.
        ours = before.get(PREFIX + name, (comment, True))[0] or comment
        found, is_view = before.get(name, (None, False))
        if name not in before or (name in made_before and is_view and _begins(ours, found)):
            connection.execute(
                f"create or replace view {name} as from {PREFIX}{name};"
                f"comment on view {name} is {literal(comment)}"
            )
            made.append(name)
    return made


def _in_order(scripts: Sequence[str]) -> list[str]:
    """Each after those that define a name which it uses."""
    defined = r"create or replace (?:view|macro) (_\w+)"
    homes = {name: script for script in scripts for name in re.findall(defined, script)}
    code = {script: re.sub(r"--.*|'[^']*'", "", script) for script in scripts}
    needs = {
        script: [
            homes[n] for n in re.findall(r"\b_\w+", code[script]) if homes.get(n, script) != script
        ]
        for script in scripts
    }
    return list(TopologicalSorter(needs).static_order())


def _begins(comment: str, start: str | None) -> bool:
    return bool(start) and comment.startswith(start or "")


def taken_names(connection: Connection) -> list[str]:
    """The public names that are the user's."""
    found = relations(connection)
    return [
        name
        for name, facts in sorted(found.items())
        if PREFIX + name in found and found[PREFIX + name] != facts
    ]


def name_of(connection: Connection, view: str) -> str:
    """What a user has to call one of fcc's views in this store."""
    return PREFIX * (view in taken_names(connection)) + view


def note_taken_names(connection: Connection) -> None:
    for name in taken_names(connection):
        logging.getLogger("fcc").warning(
            "The store has a `%s` of your own, which stays yours. fcc's view is `%s`.",
            name,
            PREFIX + name,
        )
