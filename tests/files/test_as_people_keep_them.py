"""Functions and codes in files that are modelled on public ones."""

import json

import pytest

import fcc
from tests.support import DATA

FOLDER = DATA / "as_kept"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))


def partition(values):
    return [list(values).index(value) for value in values]


@pytest.mark.parametrize("name", EXPECTED)
def test_each_is_read_rightly_or_refused(name, caplog):
    case = EXPECTED[name]

    def read():
        if case["holds"] == "function":
            return fcc.function(f"file:{FOLDER / name}")
        [code] = fcc.read_codes(FOLDER / name, as_=case.get("given"))
        return code

    if "refused" in case:
        with pytest.raises(fcc.InputError, match=f"{name}: .*{case['refused']}"):
            read()
        return
    found = read()
    if "values" in case:
        assert partition(found.values) == partition(case["values"])
    if "codewords" in case:
        assert " ".join(found.codewords) == case["codewords"]
    notices = " ".join(message.partition(": ")[2] for message in caplog.messages)
    assert case.get("notice", "") in notices
    assert "notice" in case or "--" not in notices
