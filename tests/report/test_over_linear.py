"""The report on a code over a linear code."""

import re

import fcc
from tests.over_linear import OVEN
from tests.report.pages import report, words_of
from tests.support import rows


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


def test_a_word_that_is_added_to_the_checks_is_shown(db, tmp_path):
    code = fcc.design(**OVEN, t=2, data_distance=4, avoid_stuck=True).code
    fcc.ingest(codes=code, channel="bsc", p=1e-4, decoder="detect", precision="5%", db=db)
    [(inverted, parities)] = rows(db, "select inverted_checks, parities from codes where n = 32")
    # The message of all zeros has no checks of its own, and the value 0.
    sent = "".join(map(str, fcc.encode(code, [0] * 25)))
    assert sent == "0" * 25 + inverted + parities[0]
    assert "1" in inverted
    assert f"come before it, with {inverted} added" in words_of(report(db, tmp_path))
