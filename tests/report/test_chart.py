import pytest

import fcc


@pytest.mark.parametrize("view", ["error_rates", "exact_error_rates", "importance_error_rates"])
def test_a_chart_of_any_view_is_valid(paper_db, view, tmp_path):
    rates = fcc.query(f"from {view} where k = 3 and dm_group in (17, 55)", db=paper_db)
    chart = fcc.chart(rates, "data_ber")
    [points] = chart.to_dict()["datasets"].values()
    assert sorted(point["value"] for point in points) == sorted(rates["data_ber"])
    chart.save(tmp_path / "chart.svg")
    assert "group 55" in (tmp_path / "chart.svg").read_text("utf-8")


def test_no_zero_reaches_the_log_axis(paper_db):
    rates = fcc.query(
        "from error_rates where ebn0_db = 8 and decoder = 'soft' and k = 3", db=paper_db
    )
    [points] = fcc.chart(rates).to_dict()["datasets"].values()
    assert (
        sum(point["method"] == "no errors" for point in points)
        == (rates["func_ber"] == 0).sum()
        > 0
    )
    assert min(point["value"] for point in points) > 0


@pytest.mark.parametrize(
    ("query", "rate", "complaint"),
    [
        ("from error_rates", "speed", "no rate 'speed'"),
        ("from codes", "fer", "no column ebn0_db"),
        ("from error_rates where false", "fer", "no fer to draw"),
        ("select name, ebn0_db, fer from error_rates", "fer", "Also select decoder"),
    ],
)
def test_frames_that_cannot_be_drawn(paper_db, query, rate, complaint):
    with pytest.raises(fcc.InputError, match=complaint):
        fcc.chart(fcc.query(query, db=paper_db), rate)
