"""The store's format: numbered migrations for the tables, and views that follow the code."""

import hashlib
import re
import tomllib
from contextlib import suppress
from functools import cache
from pathlib import Path

import duckdb

from fcc import __version__
from fcc.errors import InputError
from fcc.resources import SHIPPED
from fcc.store import views
from fcc.store.connection import Connection, damaged, literal, not_a_store

SQL = SHIPPED / "sql"


def scripts(folder: str) -> list[str]:
    return _read(SQL / folder)


@cache
def _read(folder: Path) -> list[str]:
    return [file.read_text("utf-8") for file in sorted(folder.rglob("*.sql"))]


@cache
def _meanings(folder: Path) -> str:
    return (folder / "columns.toml").read_text("utf-8")


def digest() -> str:
    """Of all that goes into a new store."""
    sources = [*scripts("schema"), _views_digest(SQL), duckdb.__version__, __version__]
    return hashlib.sha256("".join(sources).encode()).hexdigest()[:16]


@cache
def _views_digest(folder: Path) -> str:
    sources = [*_read(folder / "views"), _meanings(folder)]
    return hashlib.sha256("".join(sources).encode()).hexdigest()


def is_current(connection: Connection, path: Path) -> bool:
    """Whether the database in use needs no upgrade. Refuses one that this version cannot use."""
    try:
        marks = connection.execute("select format_version, views_digest from _format").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        marks = []
    if len(marks) != 1:
        raise not_a_store(path, "it is a DuckDB file with other contents")
    [(version, stored)], latest = marks, len(scripts("schema"))
    if version > latest:
        raise InputError(
            f"{path} has format {version}, and this fcc reads formats up to {latest}. "
            "It was left as it is. Upgrade fcc to open it."
        )
    return bool(version == latest and stored == _views_digest(SQL))


def is_whole(connection: Connection, path: Path) -> bool:
    """Whether a current store has all of fcc's views. Refuses one that has lost a table."""
    found, definitions = views.relations(connection), scripts("views")
    if lost := [table for table in tables() if table not in found]:
        raise damaged(path, f"its table {lost[0]} is gone")
    return found.keys() >= {*views.names_in(definitions), *views.public_names(definitions)}


def tables() -> list[str]:
    migrations = "".join(scripts("schema"))
    dropped = re.findall(r"drop table (\w+)", migrations)
    return [name for name in re.findall(r"create table (\w+)", migrations) if name not in dropped]


def upgrade(connection: Connection, is_new: bool = False) -> None:
    """Bring the database in use to the current format, all at once or not at all."""
    connection.begin()
    [(version, old_views)] = (
        [(0, [])]
        if is_new
        else connection.sql("select format_version, view_names from _format").fetchall()
    )
    migrations = scripts("schema")
    for migration in migrations[version:]:
        connection.execute(migration)
    made = views.refresh(connection, scripts("views"), old_views)
    _comment_columns(connection, [*tables(), *made])
    connection.execute(
        "update _format set format_version = ?, views_digest = ?, view_names = ?",
        [len(migrations), _views_digest(SQL), made],
    )
    # A commit past this threshold goes straight into the file. A log of it could outlast a crash,
    # and older clients cannot replay every change to a table or a view.
    connection.execute("set checkpoint_threshold = '0B'")
    try:
        connection.commit()
    finally:
        with suppress(duckdb.Error):
            connection.execute("reset checkpoint_threshold")
    if not is_new:
        views.note_taken_names(connection)


def _comment_columns(connection: Connection, relations: list[str]) -> None:
    meanings = tomllib.loads(_meanings(SQL))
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
