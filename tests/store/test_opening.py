import gzip
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import pytest

import fcc
from fcc.store import columns, schema
from tests.support import DATA, change, counts, refusal, rows, run, table_sizes

COMMANDS = [("ingest", "--k", 2), ("sql", "select sum(decoded) from frame_counts"), ("claims",)]


def released(version, path):
    path.write_bytes(gzip.decompress((DATA / f"format-{version}.duckdb.gz").read_bytes()))
    return path


@pytest.fixture
def format_1(db):
    """Made by release 0.1.0 with the commands in its view `runs`. Never make it again."""
    return released(1, db)


UNCODED = "_exact_counts where code_id = 0"


@pytest.mark.slow
def test_format_1_opens_whole_and_its_counts_can_be_reproduced(format_1, tmp_path):
    fresh = tmp_path / "fresh.duckdb"
    shown = {view: rows(format_1, f"from {view} order by all") for view in ("rates", UNCODED)}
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
    assert shown[UNCODED] == rows(fresh, f"from {UNCODED} order by all")
    assert len(shown["rates"]) == len(rows(fresh, "from rates")) > 0
    # Sums of weights are floats, whose last digits may differ between machines.
    weighted = "select data_ber, fer, func_ber from importance_error_rates order by code_id"
    stored, again = (sum(rows(each, weighted), ()) for each in (format_1, fresh))
    assert stored
    assert stored == pytest.approx(again, rel=1e-9, abs=0)


@pytest.mark.slow
def test_format_2_opens_whole_and_its_counts_can_be_reproduced(db, tmp_path):
    """Made by release 0.2.0. This pins the noise of every channel. Never make it again."""
    released(2, db)
    fresh = tmp_path / "fresh.duckdb"
    for (command,) in rows(db, "select command from runs order by started_at"):
        assert run(*command.split()[1:], "--db", fresh).exit_code == 0
    assert counts(db) == counts(fresh)
    assert len(rows(db, "select distinct channel from all_frames")) == 5
    assert rows(db, "select k, redundancy from designs order by k") == [(3, 3), (20, 3)]
    query = "select func_ber from estimates order by code_id, channel, decoder, ebn0_db, p, method"
    stored, again = (sum(rows(each, query), ()) for each in (db, fresh))
    assert stored == pytest.approx(again, rel=1e-5, abs=0)


@pytest.mark.slow
def test_format_3_opens_whole_and_its_counts_can_be_reproduced(db, tmp_path):
    """Made by release 0.3.0. This pins the noise of priors and long codes. Never make it again."""
    released(3, db)
    fresh = tmp_path / "fresh.duckdb"
    for (command,) in rows(db, "select command from runs order by started_at"):
        assert run(*command.split()[1:], "--db", fresh).exit_code == 0
    assert rows(db, "select count(distinct kind) from codes") == [(3,)]
    for view in ("all_frame_counts", "all_frames"):
        query = f"select * replace (weight::float as weight) from {view} order by all"
        assert rows(db, query) == rows(fresh, query) != []
    query = """
        select func_ber from estimates semi join (from codes where kind <> 'linear') using (code_id)
        order by code_id, channel, decoder, ebn0_db, p, method
    """
    stored, again = (sum(rows(each, query), ()) for each in (db, fresh))
    assert stored == pytest.approx(again, rel=1e-5, abs=0)
    # The samplers of linear codes are of a later edition, and the same ingest brings that in.
    for (command,) in rows(db, "select command from runs order by started_at"):
        assert run(*command.split()[1:], "--db", db).exit_code == 0
    query = "select func_ber from estimates order by code_id, channel, decoder, ebn0_db, p, method"
    stored, again = (sum(rows(each, query), ()) for each in (db, fresh))
    assert stored == pytest.approx(again, rel=1e-5, abs=0)


def assert_its_runs_reproduce(db, fresh, rate):
    """The commands that filled `db` give its counts, and its estimates of `rate`, in `fresh`."""
    for (command,) in rows(db, "select command from runs order by started_at"):
        assert run(*shlex.split(command)[1:], "--db", fresh).exit_code == 0
    for view in ("all_frame_counts", "all_frames"):
        query = f"select * replace (weight::float as weight) from {view} order by all"
        assert rows(db, query) == rows(fresh, query) != []
    # A fresh store may have more estimates, such as the sums for `hard` that 0.4.0 lacked.
    point = "(code_id, channel, decoder, ebn0_db, p, method)::varchar"
    query = f"select {point}, {rate} from estimates"
    stored, again = (dict(rows(each, query)) for each in (db, fresh))
    assert stored == pytest.approx({key: again[key] for key in stored}, rel=1e-5, abs=0)


def test_format_4_opens_whole_and_its_counts_can_be_reproduced(db, tmp_path):
    """Made by release 0.4.0. This pins the draws and the hashes of records. Never make it again."""
    released(4, db)
    assert rows(db, "select count(distinct fields) from functions") == [(2,)]
    assert_its_runs_reproduce(db, tmp_path / "fresh.duckdb", "func_ber")


@pytest.mark.slow
def test_format_5_opens_whole_and_its_counts_can_be_reproduced(db, tmp_path):
    """Made by release 0.5.0. It pins rejections and codes over a linear code. Keep it as it is."""
    released(5, db)
    assert rows(db, "select count(linear_code) from codes") == [(1,)]
    assert_its_runs_reproduce(db, tmp_path / "fresh.duckdb", "func_ber + reject_rate")


@pytest.mark.slow
@pytest.mark.parametrize(
    "version", [1, 2, 4, 5]
)  # Format 3's sums of light codewords do not count.
def test_every_released_view_keeps_its_columns_and_its_rows(db, version):
    released(version, db)
    names = "select view_name from duckdb_views() where not internal and view_name[1] <> '_'"
    with duckdb.connect(str(db), read_only=True) as client:
        before = {
            name: (client.sql(f"from {name}").columns, client.sql(f"from {name}").fetchall())
            for (name,) in client.sql(names).fetchall()
        }

    def rounded(table):
        cells = ([f"{x:.9g}" if isinstance(x, float) else str(x) for x in row] for row in table)
        return sorted(cells)

    for name, (header, old) in before.items():
        new = fcc.query(f"from {name}", db=db)
        assert version < 4 or new.columns[: len(header)] == header
        assert rounded(new.select(header).rows()) == rounded(old), name


@pytest.mark.slow
def test_sums_from_light_codewords_alone_are_kept_but_never_count(db, tmp_path):
    """Release 0.3.0 made this store, and showed 0 in [0, 0] for a rate near 3e-21."""
    old = released("3-light-codewords", tmp_path / "old.duckdb")
    assert run("merge", old, "--db", db).exit_code == 0
    for path in (db, old):
        [(method, high)] = rows(path, "select method, func_ber_high from rates")
        assert (method, high > 1e-21) == ("monte-carlo", True)
    [(command,)] = rows(db, "select command from runs")
    assert "Every point is exact, or within 5%" in run(*command.split()[1:], "--db", db).stdout
    assert 2e-21 < rows(db, "select func_ber from rates")[0][0] < 3e-21
    query = "from _weight_sums where edition = 0 order by all"
    assert rows(db, query) == rows(old, query) != []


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
        "create or replace view _fcc_taken as select 'fcc' as owner;"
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


@pytest.mark.slow
def test_users_names_win_and_every_command_still_works(format_1):
    change(
        format_1,
        'create table "Rates" as select 7 as mine',
        "create or replace view codes as select 8 as mine",
        "comment on view codes is 'A stored code of mine'",
    )
    said = run("ingest", "--k", 2, "--frames", 1, "--db", format_1)
    assert said.stderr.count("fcc's view is `_fcc_rates`") == 1
    assert "from _fcc_rates" in said.stdout
    assert "_fcc_codes" in run("sql", "--db", format_1).stdout
    for command in (["report"], ["claims"], ["ingest", "--k", 2, "--frames", 1]):
        assert run(*command, "--db", format_1).exit_code == 0
    assert rows(format_1, "from rates, codes") == [(7, 8)]
    change(format_1, "drop table rates")
    assert rows(format_1, "select count(code_id) > 0 from rates") == [(True,)]


@pytest.mark.slow
@pytest.mark.parametrize("view", ["error_rates", "_fcc_codes", "_function_facts"])
def test_a_missing_view_is_put_back(paper_copy, paper_db, view):
    change(paper_copy, f"drop view {view}")
    query = "select count(*) from error_rates"
    assert rows(paper_copy, query) == rows(paper_db, query)


def test_damage_is_named_only_on_evidence(paper_copy):
    change(paper_copy, "alter table _levels rename column hit_chance to renamed")
    complaint = refusal("claims", "--db", paper_copy, code=1)
    assert ("DuckDB failed" in complaint, "damaged" in complaint) == (True, False)
    change(paper_copy, "drop table _stops")
    assert "damaged (its table _stops is gone)" in refusal("claims", "--db", paper_copy)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("version", "moment"), [(1, "views.refresh"), (2, "schema._comment_columns")]
)
def test_kill_during_the_upgrade(db, version, moment):
    released(version, db)
    change(db, "create table notes as select 'mine' as note")
    script = f"""
import fcc, os
from fcc.store import schema, views
{moment} = lambda *_: os.kill(os.getpid(), 9)
fcc.query("select 1", db={str(db)!r})
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode != 0
    with duckdb.connect(str(db)) as client:
        assert client.sql("select format_version from _format").fetchall() == [(version,)]
        before = client.sql("from error_rates, notes order by all").fetchall()
    assert rows(db, "from error_rates, notes order by all") == before != []


@pytest.mark.slow
def test_counts_that_format_1_set_aside_are_taken_in(db):
    released(1, db)
    folder = Path(f"{db}.unsaved", "1.ready")
    folder.mkdir(parents=True)
    with duckdb.connect(str(db)) as client:
        [(before,)] = client.sql("select sum(frames) from frame_counts").fetchall()
        pl.DataFrame(client.sql("from _runs")).write_ipc_stream(folder / "_runs")
        for table in ("frame_counts", "_batches"):
            unsaved = client.sql(f"select * replace (seed + 99 as seed) from {table}")
            pl.DataFrame(unsaved).write_ipc_stream(folder / table)
    fcc.ingest(k=2, select="none", db=db)
    assert rows(db, "select sum(frames) from error_rates") == [(2 * before,)]


@pytest.mark.slow
def test_counts_that_format_2_set_aside_are_taken_in(db):
    folder = Path(f"{released(2, db)}.unsaved", "1.ready")
    folder.mkdir(parents=True)
    with duckdb.connect(str(db)) as client:
        [(before,)] = client.sql("select sum(frames) from frame_counts").fetchall()
        for table in ("frame_counts", "_batches"):
            unsaved = client.sql(f"select * replace (seed + 99 as seed) from {table}")
            unsaved = pl.DataFrame(unsaved).fill_null(0).to_dict(as_series=False)
            np.savez(folder / f"{table}.0.npz", **columns.rows(**unsaved))
    fcc.ingest(k=2, select="none", db=db)
    assert rows(db, "select sum(frames) from error_rates") == [(2 * before,)]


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


@pytest.mark.slow
def test_stores_of_each_format_merge_into_a_new_one(db, tmp_path):
    older = [released(version, tmp_path / f"{version}.duckdb") for version in (1, 2, 3, 4)]
    assert run("merge", *older, "--db", db).exit_code == 0
    for view in ("all_frame_counts", "designs", "runs"):
        each = {row for path in older for row in rows(path, f"from {view}")}
        assert set(rows(db, f"from {view}")) == each


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_an_upgrade_leaves_no_log(db, version):
    released(version, db)
    script = f"""
import fcc, os
from fcc.store import views
views.note_taken_names = lambda *_: os.kill(os.getpid(), 9)  # just past the commit
fcc.query("select 1", db={str(db)!r})
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode != 0
    assert [path.name for path in db.parent.iterdir()] == [db.name]
    with duckdb.connect(str(db)) as client:
        assert client.sql("select format_version from _format").fetchall() == [(5,)]
