"""Functions and codes in files that are modelled on public ones."""

import json
import re

import pytest

import fcc
from fcc.files.prior_specs import parse_prior
from tests.support import DATA

CASES = {
    name: case | {"path": DATA / folder / name}
    for folder in ("as_kept", "without_guessing")
    for name, case in json.loads((DATA / folder / "expected.json").read_text("utf-8")).items()
}
READERS = {
    "function": lambda name, case: fcc.function(f"file:{case['path']}"),
    "formula": lambda name, case: fcc.function(name, case["k"]),
    "prior": lambda name, case: parse_prior(f"file:{case['path']}", fcc.function("or", 3)),
    "code": lambda name, case: fcc.read_codes(case["path"], as_=case.get("given"))[0],
    "name": lambda name, case: fcc.code(name),
}


def partition(values):
    return [list(values).index(value) for value in values]


FACTS = {
    "values": lambda found, right: partition(found.values) == partition(right),
    "exactly": lambda found, right: list(found.values) == right,
    "codewords": lambda found, right: " ".join(found.codewords) == right,
    "weights": lambda found, right: found.shares * sum(right) == pytest.approx(right),
    "size": lambda found, right: [found.n, found.k] == right,
    "weight_4": lambda found, right: found.weight_distribution[4] == right,
}


@pytest.mark.parametrize("name", CASES)
def test_each_is_read_rightly_or_refused(name, caplog):
    case = CASES[name]
    if "refused" in case:
        with pytest.raises(fcc.InputError, match=f"{re.escape(name)}.*{case['refused']}"):
            READERS[case["holds"]](name, case)
        return
    found = READERS[case["holds"]](name, case)
    for fact in FACTS.keys() & case.keys():
        assert FACTS[fact](found, case[fact]), fact
    notices = " ".join(message.split(name, 1)[-1] for message in caplog.messages)
    assert case.get("notice", "") in notices
    assert "notice" in case or "--as" not in notices
    assert "notice" in case or name == "wide-masks.txt" or "--" not in notices
