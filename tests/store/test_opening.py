import gzip
import re
import shutil

import pytest

import fcc
from fcc.store import schema
from tests.support import DATA, change, counts, refusal, rows, run, table_sizes

COMMANDS = [("ingest", "--k", 2), ("sql", "select sum(decoded) from frame_counts"), ("claims",)]


@pytest.fixture
def format_1(db):
    """Made by release 0.1.0 with the commands in its view `runs`. Never make it again."""
    db.write_bytes(gzip.decompress((DATA / "format-1.duckdb.gz").read_bytes()))
    return db


def test_format_1_opens_whole_and_its_counts_can_be_reproduced(format_1, tmp_path):
    fresh = tmp_path / "fresh.duckdb"
    for (command,) in rows(format_1, "select command from runs order by started_at"):
        assert run(*command.split()[1:], "--db", fresh).exit_code == 0
        assert "No new frames" in run(*command.split()[1:], "--db", format_1).stdout
    assert counts(format_1) == counts(fresh)
    assert table_sizes(format_1) == table_sizes(fresh)
    for view in ("codes", "dm_groups", "distance_matrix", "error_rates"):
        assert (
            rows(format_1, f"from {view} order by all")
            == rows(fresh, f"from {view} order by all")
            != []
        )
    # Sums of weights are floats, whose last digits may differ between machines.
    weighted = "select data_ber, fer, func_ber from importance_error_rates order by code_id"
    stored, again = (sum(rows(each, weighted), ()) for each in (format_1, fresh))
    assert stored
    assert stored == pytest.approx(again, rel=1e-9, abs=0)


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    folder = shutil.copytree(schema.SQL, tmp_path / "sql")
    (folder / "schema/999_test.sql").write_text(
        "create table _later as select count(*) as old_codes from _codes;"
    )
    (folder / "views/98_later.sql").write_text(
        "create or replace view later as select old_codes from _later;"
    )
    (folder / "views/99_taken.sql").write_text(
        "create or replace view taken as select 'fcc' as owner;"
    )
    monkeypatch.setattr(schema, "SQL", folder)
    return folder


def test_an_upgrade_keeps_what_users_made(format_1, next_release):
    change(
        format_1,
        "create table notes as select 'mine' as note",
        "create view best as select max(upper_sum) from codes",
        "create view taken as select 'user' as owner",
    )
    query = "select * from later, notes, best, taken"
    assert rows(format_1, query) == [(12, "mine", 15, "user")]


def test_a_failed_upgrade_changes_nothing(format_1, next_release, monkeypatch):
    (next_release / "views/99_taken.sql").write_text("select error('broken');")
    with pytest.raises(fcc.FccError):
        rows(format_1, "select 1")
    monkeypatch.undo()
    assert "_later" not in table_sizes(format_1)


def test_merging_an_older_store_leaves_it_alone(format_1, next_release, tmp_path):
    before = format_1.read_bytes()
    assert run("merge", format_1, "--db", tmp_path / "new.duckdb").exit_code == 0
    assert format_1.read_bytes() == before
    assert rows(tmp_path / "new.duckdb", "select count(*) from codes") == [(12,)]


def newer(db, paper_db):
    shutil.copyfile(paper_db, db)
    change(db, "update _format set format_version = 99")


def overwritten(db, paper_db):
    content = paper_db.read_bytes()
    db.write_bytes(content[:20_000] + bytes(len(content) - 20_000))


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (newer, "format 99.*Upgrade fcc"),
        (lambda db, _: change(db, "create table codes (zip integer)"), "other contents"),
        (lambda db, _: db.write_text("a,b\n1,2\n" * 5000), "not a DuckDB file"),
        (lambda db, _: db.write_text("hi"), "not a DuckDB file"),
        (lambda db, _: db.touch(), "empty"),
        (lambda db, paper: db.write_bytes(paper.read_bytes()[:100_000]), "damaged"),
        (overwritten, "damaged"),
    ],
)
def test_a_file_that_is_no_sound_store_is_left_untouched(db, paper_db, command, make, complaint):
    make(db, paper_db)
    before = db.read_bytes()
    assert re.search(complaint, refusal(*command, "--db", db))
    assert db.read_bytes() == before
    assert [path.name for path in db.parent.iterdir()] == [db.name]


def test_damage_in_one_block_stops_an_ingest(paper_copy):
    [(block,)] = rows(paper_copy, "select max(block_id) from pragma_storage_info('frames')")
    content = bytearray(paper_copy.read_bytes())
    content[3 * 4096 + block * 65536 + 100] ^= 0xFF
    paper_copy.write_bytes(content)
    assert "damaged" in refusal("ingest", "--k", 1, "--db", paper_copy)
    assert paper_copy.read_bytes() == content


@pytest.mark.parametrize("name", ["it's é & co.duckdb", "results.csv", "memory", "a?b=c"])
def test_any_file_name_works(tmp_path, name):
    fcc.ingest(k=2, select="none", db=tmp_path / "new folder" / name)
    assert rows(tmp_path / "new folder" / name, "select count(*) from codes") == [(12,)]
