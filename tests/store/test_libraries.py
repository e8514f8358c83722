"""Where DuckDB and polars do not do what one would assume."""

import os
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import duckdb
import pytest

import fcc
from fcc.store.connection import is_taken
from fcc.store.store_files import copy_store
from tests.support import refusal, rows, run

QUICK = {"k": 2, "channel": "bsc", "p": 0.1, "precision": 0.1}


def in_another_process(db, statement, ending="pass"):
    script = (
        f"import duckdb, os; c = duckdb.connect({str(db)!r}); c.execute({statement!r}); {ending}"
    )
    return subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)


def crash_after(db, statement):
    in_another_process(db, statement, "os._exit(0)")


@pytest.mark.skipif(os.name != "posix", reason="Only POSIX drops locks so.")
@pytest.mark.parametrize("read_only", [False, True])
def test_the_users_own_connection_keeps_its_lock(db, tmp_path, monkeypatch, read_only):
    fcc.ingest(**QUICK, db=db)
    monkeypatch.setenv("FCC_LOCK_TIMEOUT", "0")
    with duckdb.connect(str(db), read_only=read_only) as own:
        if not read_only:
            own.execute("create table mine as select 7 as x")
            assert rows(db, "from mine") == [(7,)]
        assert rows(db, "select count(*) from codes") == [(12,)]
        assert run("merge", db, "--db", tmp_path / "other.duckdb").exit_code == 0
        with pytest.raises(fcc.FccError, match="another connection in this Python process"):
            fcc.ingest(**QUICK, db=db)
        assert b"lock" in in_another_process(db, "create table theirs (x int)").stderr


def test_a_bad_log_is_named_and_kept(db):
    fcc.ingest(**QUICK, db=db)
    crash_after(db, "create table mine as from range(100)")
    log = Path(f"{db}.wal")
    log.write_bytes(spoilt := log.read_bytes()[:60] + b"?" + log.read_bytes()[61:])
    for command in (["sql", "from codes"], ["ingest", "--k", 2]):
        message = refusal(*command, "--db", db)
        assert (f"{log}." in message, "damaged" in message) == (True, False)
    assert log.rename("aside").read_bytes() == spoilt
    assert rows(db, "select count(*) from codes") == [(12,)]


def test_a_merge_through_a_link_has_the_last_write(db, tmp_path):
    fcc.ingest(**QUICK, db=db)
    crash_after(db, "update _names set name = 'last'; drop view rates")
    Path("link.duckdb").symlink_to(db)
    assert run("merge", "link.duckdb", "--db", "merged.duckdb").exit_code == 0
    assert rows("merged.duckdb", "select distinct name from codes") == [("last",)]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such names.")
@pytest.mark.parametrize("name", ["what?/store.duckdb", "a?b/c?d/e?.duckdb"])
def test_a_question_mark_in_the_path(name):
    for p in (0.1, 0.2):
        fcc.ingest(**QUICK | {"p": p}, db=name)
    assert rows(shutil.copyfile(name, "copy.duckdb"), "select count(*) from rates") == [(4,)]


def test_types_that_polars_lacks(paper_db):
    query = "select interval 36 hour, union_value(a := 1), [interval 1 day], '101'::bit"
    assert rows(paper_db, query) == [(timedelta(hours=36), "1", "[1 day]", "101")]


def test_an_error_late_in_the_result(paper_db):
    with pytest.raises(fcc.InputError, match=r"^Invalid Input Error: late"):
        rows(paper_db, "select if(range = 900000, error('late'), 1) from range(1000000)")


@pytest.mark.parametrize("name", ["path", "query", "connection"])
def test_sql_does_not_see_our_variables(paper_db, name):
    assert f"name {name} does not exist" in refusal("sql", f"from {name}", "--db", paper_db)


def test_a_lock_on_windows_in_any_language(paper_db):
    message = f'IO Error: Cannot open file "{paper_db}": Der Prozess kann nicht zugreifen.'
    assert is_taken(message, paper_db, on_windows=True)
    assert not is_taken(message, paper_db, on_windows=False)
    assert not is_taken(message, Path("absent.duckdb"), on_windows=True)


def test_a_copy_takes_both_logs_along(db, tmp_path):
    for suffix in ("", ".wal", ".wal.checkpoint"):
        Path(f"{db}{suffix}").write_text(suffix)
    copy_store(db, tmp_path / "copy")
    assert Path("copy.wal.checkpoint").read_text() == ".wal.checkpoint"


@pytest.mark.skipif(os.name != "posix", reason="Only there is the user's own connection seen.")
def test_no_room_for_the_copy(paper_copy, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "absent")
    with duckdb.connect(str(paper_copy)), pytest.raises(fcc.FccError, match="set TMPDIR"):
        rows(paper_copy, "select 1")
