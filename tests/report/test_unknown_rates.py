"""A rate with a wide interval is shown as one, and nothing rests on it."""

import re
from pathlib import Path

import fcc
from tests.report.pages import report, words_of
from tests.support import change, estimates, rows, run

ALARM = ["--k", 64, "--function", "threshold:16", "--prior", "bits:0.01", "--baselines"]


def test_a_baseline_that_fails_by_heavy_errors(db, tmp_path):
    asked = [*ALARM, "--channel", "bsc", "--p", 0.02, "--max-frames", "1e5", "--db", db]
    run("ingest", *asked, "--method", "monte-carlo")
    first_screen = words_of(report(db, tmp_path)).partition("Explore Choose")[0]
    assert re.search(r"Function BER 2.19e-12 .*? not known its rate is .*? Data BER", first_screen)

    run("ingest", *asked)
    [factor] = re.findall(r"([\d,]+)× fewer errors vs \S+ Data BER", words_of(report(db, tmp_path)))
    assert 500 < int(factor) < 800


def test_a_point_out_of_reach_is_a_bound_everywhere(db, tmp_path):
    asked = ["--k", 100, "--snr", 0, "--decoder", "soft", "--max-frames", "2e4", "--db", db]
    said = run("ingest", *asked).stdout
    assert re.search(r"function BER: 'FCC \(102,100\)', (below|\S+ to) ", said)
    assert "only a range or a bound at 1 point" in said
    [row] = estimates(db)
    assert row["func_ber_low"] < 2e-27 < row["func_ber_high"]
    assert "No new frames" in run("ingest", *asked).stdout

    text = words_of(report(db, tmp_path))
    assert "the function BER is not known well enough to name a best code" in text
    run("plot", "--output", "a.svg", "--no-intervals", "--db", db)
    assert "only a range or a bound" in Path("a.svg").read_text("utf-8")


def test_no_winner_is_named_among_bounds(db):
    asked = ["--k", 3, "--select", "pareto", "--snr", 12, "--frames", 1, "--decoder", "soft"]
    assert "function BER: no winner is known" in run("ingest", *asked, "--db", db).stdout


def test_no_snr_is_read_off_through_a_wide_interval(db):
    fcc.ingest("identity", codes="repetition:3", snr="0,4,6", decoder="soft", frames=1e5, db=db)
    query = "select target from required_snr where rate = 'fer'"
    assert rows(db, query) == [(0.01,)]
    change(db, "delete from frame_counts where ebn0_db = 4 and function_error")
    assert rows(db, query) == []
