"""Rates that were computed apart from fcc: exactly, or from so many frames."""

import json
from itertools import product

import pytest

import fcc
from tests.support import DATA, RATES, assert_agrees, estimates

CASES = [json.loads(line) for line in (DATA / "long.jsonl").read_text("utf-8").splitlines()]


def code_of(case, folder):
    if case["kind"] == "table":
        return fcc.Code(case["codewords"])
    if case["kind"] == "linear":
        return [fcc.Code.from_parity_check(case["parity_check"]), case["name"]]
    lines = (f"{weight},{parity}" for weight, parity in enumerate(case["parities"].split()))
    (folder / "code.csv").write_text("\n".join(["weight,parity", *lines]))
    return folder / "code.csv"


@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['kind']}-{c['k']}-{c['decoder']}")
def test_rates(case, db, tmp_path):
    asked = {name: case[name] for name in ("prior", "channel", "decoder", "p") if name in case}
    asked |= {"snr": case.get("ebn0_db"), "precision": "3%", "keep_frames": 0}
    assert not fcc.ingest(case["function"], codes=code_of(case, tmp_path), db=db, **asked).unmet
    found = estimates(db)
    assert found
    for row, rate in product(found, set(RATES) & set(case)):
        assert_agrees(row, rate, case[rate], (case[rate] / case.get("frames", float("inf"))) ** 0.5)


@pytest.mark.parametrize("line", (DATA / "tails.jsonl").read_text("utf-8").splitlines())
def test_rates_that_rare_and_heavy_errors_cause(line, db):
    asked = json.loads(line)
    right = asked.pop("func_ber")
    fcc.ingest(**asked, db=db)
    [row] = estimates(db)
    assert right / 1.5 < row["func_ber"] < right * 1.5
    assert row["func_ber_high"] < 1.5 * row["func_ber_low"]
