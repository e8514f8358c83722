import fcc
from tests import oracle
from tests.support import change, rows, run, run_json, table_sizes


def test_a_settled_case_is_not_searched_again(db, monkeypatch):
    command = [
        "design",
        "--function",
        "weight",
        "--k",
        "2:3,20",
        "--t",
        "1,2",
        "--store",
        "--db",
        db,
    ]
    first, before = run_json(*command), table_sizes(db)
    monkeypatch.setattr("fcc.study.designing.cases.Case.search", None)
    assert run_json(*command) == first
    assert table_sizes(db) == before
    stored = rows(
        db, "select k, t, redundancy, optimal, codewords, parities from designs order by all"
    )
    assert [row[2:4] for row in stored] == [(r, True) for r in (3, 6, 3, 6, 3, 6)]
    assert oracle.is_fcc(stored[3][4].split(), fcc.function("weight", 3).values, 2)
    assert stored[5][4:] == (None, " ".join(first[5]["parities"]))


def test_open_cases_only_improve_and_merge_keeps_both_better_bounds(db, tmp_path):
    case, other = {"function": "weight", "k": 6, "t": 4, "store": True}, tmp_path / "other.duckdb"
    rough, fine = fcc.design(**case, time_limit=0, db=db), fcc.design(**case, db=other)
    assert (rough.optimal, fine.optimal) == (False, True)
    # So one store has the better code, and the other the better proof.
    change(other, "update _designs set lower_bound = 1, proof = 'weaker'")
    change(db, f"update _designs set lower_bound = {fine.lower_bound}")
    assert "designs: 1" in run("merge", other, "--db", db).stdout
    best = "select redundancy, optimal, proof, codewords from designs"
    assert rows(db, best) == [(fine.redundancy, True, rough.proof, " ".join(fine.code.codewords))]
    assert fcc.design(**case, time_limit=0, db=db).code == fine.code
