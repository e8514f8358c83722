import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcc
from fcc.channels.snr import parse_snr, snr_point
from fcc.estimation.batches import batches_for, frames_in_first, rounds_of


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("2", [2]),
        ("0,2.5,6", [0, 2.5, 6]),
        ("0:3", [0, 1, 2, 3]),
        ("-1:0.5:0.2", [-1, -0.5, 0]),
        ("0:0.1:0.3", [0, 0.1, 0.2, 0.3]),
        ("4:4", [4]),
        (2.5, [2.5]),
        ([3, 1, 3], [1, 3]),
    ],
)
def test_snr_forms(spec, expected):
    assert [float(value) for value in parse_snr(spec)] == expected


@pytest.mark.parametrize(
    "spec",
    [
        "abc",
        "",
        "nan",
        "inf",
        "8:0",
        "0:0:1",
        "0:-1:8",
        "1:2:3:4",
        "1,,2",
        "1e999999",
        "0:1e-9:10",
        "0:1e-99999:1",
    ],
)
def test_bad_snrs(spec):
    with pytest.raises(fcc.InputError, match="--snr"):
        parse_snr(spec)


@given(st.integers(-400, 400), st.integers(1, 12), st.integers(0, 20))
def test_both_scales_name_the_same_point(tenths, k, redundancy):
    n = k + redundancy
    point = snr_point(tenths / 10, "ebn0", k, n)
    assert point.ebn0_db == tenths / 10
    assert point.deviation**2 == pytest.approx(n / k / 2 / 10 ** (tenths / 100))
    assert snr_point(tenths / 10 + 10 * math.log10(k / n), "esn0", k, n) == point
    assert snr_point(tenths / 10, "esn0", k, n).esn0_db == tenths / 10


@pytest.mark.parametrize("k", range(1, 13))
def test_batches_overshoot_by_less_than_double(k):
    for batch in range(1, 40):
        worst = frames_in_first(batch, k) + 1
        assert worst <= frames_in_first(batches_for(worst, k), k) < 2 * worst
        assert batches_for(worst - 1, k) == batch
        assert rounds_of(batch, k).start == rounds_of(batch - 1, k).stop
    assert frames_in_first(batches_for(10_000, k), k) < 20_000
