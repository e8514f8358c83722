"""The store's format: numbered migrations for the tables, and views that follow the code."""

import hashlib
import logging
import re
import tomllib
from pathlib import Path

import duckdb

from fcc.errors import InputError
from fcc.resources import SHIPPED
from fcc.store.connection import Connection, literal, not_a_store

SQL = SHIPPED / "sql"


def _scripts(folder: str) -> list[str]:
    return [file.read_text("utf-8") for file in sorted((SQL / folder).glob("*.sql"))]


def _views_digest() -> str:
    sources = [*_scripts("views"), (SQL / "columns.toml").read_text("utf-8")]
    return hashlib.sha256("".join(sources).encode()).hexdigest()


def is_current(connection: Connection, path: Path) -> bool:
    """Whether the database in use needs no upgrade. Refuses one that this version cannot use."""
    try:
        marks = connection.execute("select format_version, views_digest from _format").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        marks = []
    if len(marks) != 1:
        raise not_a_store(path, "it is a DuckDB file with other contents")
    [(version, digest)], latest = marks, len(_scripts("schema"))
    if version > latest:
        raise InputError(
            f"{path} has format {version}, and this fcc reads formats up to {latest}. "
            "It was left as it is. Upgrade fcc to open it."
        )
    return bool(version == latest and digest == _views_digest())


def upgrade(connection: Connection, is_new: bool = False) -> None:
    """Bring the database in use to the current format, all at once or not at all."""
    connection.begin()
    [(version, old_views)] = (
        [(0, [])]
        if is_new
        else connection.sql("select format_version, view_names from _format").fetchall()
    )
    migrations = _scripts("schema")
    for migration in migrations[version:]:
        connection.execute(migration)
    views = _refresh_views(connection, old_views)
    tables = re.findall(r"create table (\w+)", "".join(migrations))
    _comment_columns(connection, [*tables, *views])
    connection.execute(
        "update _format set format_version = ?, views_digest = ?, view_names = ?",
        [len(migrations), _views_digest(), views],
    )
    connection.commit()


def _refresh_views(connection: Connection, old_views: list[str]) -> list[str]:
    """Replace fcc's own views. A name that the user has taken stays the user's."""
    for name in old_views:
        connection.execute(f'drop view if exists "{name}"')
    taken = {name for (name,) in connection.sql("show tables").fetchall()}
    made = []
    for script in _scripts("views"):
        names = re.findall(r"create or replace view (\w+)", script)
        if taken.isdisjoint(names):
            connection.execute(script)
            made += names
        else:
            logging.getLogger("fcc").warning("Kept your own %s in place of fcc's view.", names[0])
    return made


def _comment_columns(connection: Connection, relations: list[str]) -> None:
    meanings = tomllib.loads((SQL / "columns.toml").read_text("utf-8"))
    for rate in list(meanings):
        meanings[f"{rate}_low"] = f"The lower end of the 95% interval of {rate}."
        meanings[f"{rate}_high"] = f"The upper end of the 95% interval of {rate}."
    columns = connection.sql(
        "select table_name, column_name from duckdb_columns() "
        "where database_name = current_database() and schema_name = 'main'"
    ).fetchall()
    connection.execute(
        "".join(
            f'comment on column "{relation}"."{column}" is {literal(meanings[column])};'
            for relation, column in columns
            if relation in relations and column in meanings
        )
    )
