import math

import numpy as np
import pytest

import fcc
from tests import oracle
from tests.decoding.test_decoders import random_code
from tests.support import EXAMPLES, GROUP_17, RATES, REFERENCE, rows


def test_the_reference_rates(paper_db):
    found = fcc.query("from exact_error_rates where k = 3", db=paper_db)
    for expected in REFERENCE["k3_exact"]:
        [row] = found.filter(
            **{key: expected[key] for key in ("dm_group", "decoder", "ebn0_db")}
        ).to_dicts()
        assert [row[rate] for rate in RATES] == pytest.approx(
            [expected[rate] for rate in RATES], rel=1e-9, abs=0
        )


@pytest.mark.parametrize(
    ("codewords", "values", "ebn0_db"),
    [
        (GROUP_17.split(), [0] + [1] * 7, 18),
        (random_code(3, 8, False), [2, 0, 1, 1, -4, 2, 0, 0], 1),
        (random_code(4, 6, True), list(range(16)), -3),
        (["00", "11"], [1, 0], 5),
    ],
)
def test_like_a_plain_sum(db, codewords, values, ebn0_db):
    fcc.ingest(values, codes=fcc.Code(codewords), snr=ebn0_db, frames=1, db=db)
    found = fcc.query("from exact_error_rates", db=db).to_dicts()
    assert len(found) == 2
    for row in found:
        expected = oracle.exact_hard_rates(codewords, values, ebn0_db, row["decoder"])
        assert {rate: row[rate] for rate in expected} == pytest.approx(expected, rel=1e-9, abs=0)
        assert ebn0_db < 18 or row["func_ber"] < 1e-30


@pytest.mark.parametrize(
    ("name", "ebn0_db", "rate", "known"),
    [
        ("uncoded", 0, "data_ber", 0.0786),
        ("hamming-7-4", 4, "data_ber", 1.604e-2),
        ("extended-hamming-8-4", 6, "fer", 1.03e-2),
    ],
)
def test_classical_codes(db, name, ebn0_db, rate, known):
    fcc.ingest(
        "identity", codes=EXAMPLES / f"{name}.txt", snr=ebn0_db, decoder="hard", frames=1e6, db=db
    )
    [(exact,)] = rows(db, f"select {rate} from exact_error_rates where decoder = 'hard'")
    [(simulated,)] = rows(db, f"select {rate} from error_rates where name = ?", name)
    assert exact == pytest.approx(known, rel=5e-3)
    assert abs(simulated - exact) < 4.5 * math.sqrt(exact / 1e6)


def test_past_the_limit_there_is_a_notice_and_still_a_simulation(db, caplog):
    fcc.ingest("identity", codes=fcc.Code(random_code(2, 31, True)), snr=0, frames=1, db=db)
    assert "n + k = 33" in caplog.text
    assert rows(
        db, "select count(*) from exact_error_rates union all select count(*) from error_rates"
    ) == [(0,), (2,)]


def test_union_bounds_and_uncoded_rates(paper_db):
    values = [0] + [1] * 7
    [bound] = fcc.query(
        "from estimates where method = 'union-bound' and dm_group = 17 and ebn0_db = 4",
        db=paper_db,
    ).to_dicts()
    expected = oracle.union_bound(GROUP_17.split(), values, 4)
    np.testing.assert_allclose([bound[rate] for rate in expected], list(expected.values()))
    assert bound["rate_0_to_1"] / 8 + bound["rate_1_to_0"] * 7 / 8 == pytest.approx(
        bound["func_ber"]
    )

    [uncoded] = rows(
        paper_db, "select data_ber, func_ber from uncoded_rates where k = 3 and ebn0_db = 5"
    )
    expected = oracle.exact_hard_rates(oracle.bit_strings(3), values, 5, "hard")
    assert uncoded == pytest.approx((expected["data_ber"], expected["func_ber"]))
