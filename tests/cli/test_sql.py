import csv
import io
import json

import polars as pl
import pytest

import fcc
from tests.support import GROUP_17, HOSTILE_NAMES, ROOT, refusal, run, run_json, start

QUERY = (
    "select dm_group, name, upper_sum / 2 as half, null as nothing from dm_groups where k = 2 "
    "order by 1"
)


@pytest.fixture(autouse=True)
def _use_the_paper(paper_db, monkeypatch):
    monkeypatch.setenv("FCC_DB", str(paper_db))


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        (
            "table",
            "dm_group  name     half  nothing\n--------  -------  ----  -------\n       1  "
            "group 1   7.5\n       2  group 2     7\n",
        ),
        ("csv", "dm_group,name,half,nothing\n1,group 1,7.5,\n2,group 2,7.0,\n"),
        (
            "json",
            '[{"dm_group": 1, "name": "group 1", "half": 7.5, "nothing": null},\n '
            '{"dm_group": 2, "name": "group 2", "half": 7.0, "nothing": null}]\n',
        ),
        (
            "markdown",
            "| dm\\_group | name | half | nothing |\n| ---: | :--- | ---: | :--- |\n| 1 | "
            "group 1 | 7.5 |  |\n| 2 | group 2 | 7 |  |\n",
        ),
        (
            "latex",
            "\\begin{tabular}{rlrl}\ndm\\_group & name & half & nothing \\\\ \\hline\n1 & "
            "group 1 & 7.5 &  \\\\\n2 & group 2 & 7 &  \\\\\n\\end{tabular}\n",
        ),
    ],
)
def test_formats(form, expected):
    result = run("sql", QUERY, "--format", form)
    assert (result.stdout, result.stderr) == (expected, "")


def test_the_suffix_of_the_output_picks_the_format(tmp_path):
    for suffix, read in (
        (".parquet", pl.read_parquet),
        (".csv", pl.read_csv),
        (".json", pl.read_json),
    ):
        assert run("sql", QUERY, "--output", tmp_path / f"out{suffix}").stdout == ""
        assert read(tmp_path / f"out{suffix}")["half"].to_list() == [7.5, 7]


def test_json_holds_any_value():
    query = (
        "select 1 as a, 2 as a, sum(3) as b, 'nan'::double as c, [1.5] as d, {'e': date "
        "'2026-01-02'} as f, now() as g"
    )
    [row] = run_json("sql", query)
    assert list(row.values())[:-1] == [1, 2, 3, None, [1.5], {"e": "2026-01-02"}]
    assert run_json("sql", "select 1 where false") == []


def test_no_query_lists_the_views():
    listed = {row["name"]: row["one_row_is"] for row in run_json("sql")}
    assert {"codes", "dm_groups", "distance_matrix", "error_rates", "frames"} <= listed.keys()
    assert all(listed.values())
    assert run_json("sql", "from columns_of('codes')")[0]["name"] == "code_id"


def test_a_query_from_a_file_and_several_statements():
    assert len(run_json("sql", "--file", ROOT / "sql/examples/pareto_front.sql")) == 8
    assert run_json("sql", "create temp table mine as select 5 as x; from mine;") == [{"x": 5}]
    assert len(run_json("sql", "pivot (select k, name from dm_groups) on k using count(name)")) == 1


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["selct 1"], "syntax error"),
        (["from error_rate"], "error_rates"),
        (["select func_bre from error_rates"], "func_ber"),
        ([" ; "], "empty"),
        (["select 1", "--file", "query.sql"], "one of them"),
        (["--file", "absent.sql"], "absent.sql"),
        (["select 1", "--format", "parquet"], "--output"),
        (["select 1", "--db", "absent.duckdb"], "no store at absent.duckdb"),
        (["select 1", "--output", "."], "is a folder"),
    ],
)
def test_bad_queries(arguments, complaint):
    assert complaint in refusal("sql", *arguments)


@pytest.mark.parametrize(
    "query",
    [
        "delete from frame_counts",
        "select 1; drop view codes",
        "create table mine as select 1",
        "copy (select 1) to '{db}' (format csv)",
        "select 'é'; /* x */ COPY (select 1) to '{db}' (format csv); select 1",
        "with done as (copy (select 1) to '{db}' (format csv)) select * from done",
        "from query('with done as (copy (select 1) to ''{db}'' (format csv)) select * from done')",
        "use memory; detach store; attach '{db}' as again; delete from again.frames; select 1",
        "set profiling_output = '{db}'; select 1",
    ],
)
def test_a_query_cannot_change_the_store(paper_copy, query):
    before = paper_copy.read_bytes()
    refusal("sql", query.format(db=paper_copy), "--db", paper_copy)
    assert paper_copy.read_bytes() == before


def test_the_output_cannot_replace_the_store(paper_copy):
    renamed = paper_copy.rename("store.db")
    assert "would replace a store" in refusal(
        "sql", "select 1", "--db", renamed, "--output", renamed
    )


def test_a_failed_export_leaves_the_earlier_file(tmp_path):
    (tmp_path / "out.csv").write_text("earlier")
    query = "select case when range < 400000 then range else error('late') end from range(500000)"
    assert "late" in refusal("sql", query, "--output", "out.csv")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.csv": "earlier"}


@pytest.mark.parametrize("form", ["table", "json"])
def test_an_endless_result_streams_and_ends_quietly_with_its_reader(form):
    query = start("sql", "from range(1000000000000)", "--format", form)
    assert "range" in query.stdout.readline()
    query.stdout.close()
    assert (query.wait(timeout=60), query.stderr.read()) == (0, "")
    query.stderr.close()


def test_names_stay_text(db):
    names = [*HOSTILE_NAMES, "\x1b[2Jcleared"]
    codes = [
        fcc.Code([w + "0" * i for w in GROUP_17.split()], name) for i, name in enumerate(names)
    ]
    fcc.ingest(codes=codes, select="none", db=db)

    def printed(form):
        return run("sql", "select name from codes order by n", "--db", db, "--format", form).stdout

    assert [row["name"] for row in json.loads(printed("json"))] == names
    assert printed("table").splitlines()[2:] == [*HOSTILE_NAMES, "\\x1b[2Jcleared"]
    assert ["'=1+1"] in list(csv.reader(io.StringIO(printed("csv"))))
    assert "| \\$5 \\| \\*x\\* |" in printed("markdown")
    assert "\\$5 \\textbar{} {*}x{*}" in printed("latex")
