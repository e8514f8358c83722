"""The report on a code over a linear code."""

import re

import fcc
from tests.over_linear import OVEN
from tests.report.pages import report, words_of


def test_it_stands_beside_its_linear_code(db, tmp_path):
    asked = {
        "channel": "bsc",
        "p": "1e-4,1e-2",
        "decoder": "bounded:1",
        "precision": "5%",
        "db": db,
    }
    fcc.ingest(**OVEN, t=2, data_distance=4, **asked)
    text = words_of(report(db, tmp_path))
    assert "the checks of extended-hamming:31,25 come before it" in text
    alone, with_bit = re.findall(r"bounded:1 (?:alone|with 1 more bit) (\S+) (\S+)", text)
    assert float(with_bit[0]) < float(alone[0]) / 1000
    assert (alone[1], with_bit[1]) == ("4.64e-6", "4.95e-6")  # about C(n, 2) · p²
