from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fcc
from fcc.files.formulas.parsing import parse
from tests.support import run_json


@pytest.mark.parametrize(
    ("formula", "k", "plain", "notice"),
    [
        ("u1 & (u2 | u3)", None, lambda a, b, c: a and (b or c), ""),
        ("x1 XOR not x2 or !x3", None, lambda a, b, c: (a ^ (not b)) or not c, ""),
        ("~u1 & u2 ^ u3", None, lambda a, b, c: ((not a) & b) ^ c, ""),
        ("u2", 3, lambda a, b, c: b, ""),
        ("u1 ^ u3", None, lambda a, b, c: a ^ c, "Took k = 3"),
        ("1 <= u1 + u2 + u3 != 3", None, lambda a, b, c: 1 <= a + b + c != 3, ""),
        ("u1 ^ u2, u2 ^ u3", None, lambda a, b, c: 2 * (a ^ b) + (b ^ c), ""),
        ("(u1, u2 & u3)", None, lambda a, b, c: 2 * a + (b & c), ""),
        ("timer & ~key | Door", None, lambda a, b, c: (c and not b) or a, "Door, key, timer"),
        ("u1*u2 + u3", None, lambda a, b, c: a * b + c, "For OR, write |"),
        ("(u1 + u2) & u3", None, lambda a, b, c: (a or b) and c, "not bitwise"),
        ("¬u1 + u2 == 1 ∨ u3", None, lambda a, b, c: a + b != 1 or c, ""),
        ("¬u1 & u2 | ¬u3", None, lambda a, b, c: (not a and b) or not c, ""),
        ("u1 → u2 → u3", None, lambda a, b, c: not a or not b or c, ""),
        ("(u1 | u2)' ^ u3''", None, lambda a, b, c: (not (a or b)) ^ c, ""),
        ("u1 & u2 == u3", None, lambda a, b, c: a & b == c, ""),
        ("u1*u2 + ~u1*u3", None, lambda a, b, c: b if a else c, ""),
        ("u1 ∧ u2 ⊕ u3", None, lambda a, b, c: (a & b) ^ c, "binds tighter"),
        ("u1 ∧ u2 | u3", None, lambda a, b, c: a and (b or c), "u1 and (u2 | u3)"),
        ("u1 and u2 xor u3", None, lambda a, b, c: (a & b) ^ c, "binds tighter"),
    ],
)
def test_what_formulas_mean(formula, k, plain, notice, caplog):
    assert fcc.function(formula, k) == fcc.function(lambda bits: plain(*bits), 3)
    assert notice in caplog.text
    assert len(caplog.records) == bool(notice)


ARITHMETIC = st.recursive(
    st.sampled_from(["u1", "u2", "u3", "2", "7"]),
    lambda part: (
        st.tuples(part, st.sampled_from(["+", "-", "*", "//", "%", "<", "==", ">="]), part).map(
            " ".join
        )
        | st.tuples(
            st.sampled_from(["({})", "-{}", "abs({})", "max({}, u1)", "(not {})"]), part
        ).map(lambda pair: pair[0].format(pair[1]))
    ),
    max_leaves=8,
)


@settings(max_examples=300)
@given(ARITHMETIC)
def test_arithmetic_is_pythons(formula):
    formula += " + u1"
    try:
        expected = tuple(
            eval(formula, dict(zip(("u1", "u2", "u3"), m, strict=True)))
            for m in product(range(3), repeat=3)
        )
    except ZeroDivisionError:
        with pytest.raises(fcc.InputError, match="divides by zero"):
            fcc.function(formula, 3, q=3)
    else:
        assert fcc.function(formula, 3, q=3).values == expected
        assert fcc.function(str(parse(formula)), 3, q=3).values == expected


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("__import__(os) | u1", "cannot use '__import__'"),
        ("u1 == 1 & u2 == 0", r"as in '\(u1 == 1\) & \(u2 == 0\)'"),
        ("u1 & not u2 | u3", r"as in '\(u1 & \(not u2\)\) \| u3'"),
        ("minterms:8", "no message 8"),
        ("weight % 2", "cannot use 'weight'"),
        ("lee-wieght", "There is no function"),
        ("tables/mine.csv", "There is no function"),
        ("u1 & (u2", "ends too soon"),
        ("u1 u2 | u3", "stray 'u2'"),
        ("9 ** 9 ** 9 + u1", "stray '\\*\\*'"),
        ("u1 & u4", "k is 3"),
        ("a & b & c & d", "4 variables"),
        pytest.param("(" * 500 + "u1" + ")" * 500, "limit of 100", id="deep"),
        pytest.param("~" * 5000 + "u1", "limit of 100", id="negated"),
        pytest.param("u1 & " * 5000 + "u1", "limit is 10,000", id="long"),
        pytest.param("9" * 5000 + " * u1", "number past", id="large"),
        ("999999999999 * 999999999999 * u1", "number past"),
    ],
)
def test_refusals(text, complaint):
    with pytest.raises(fcc.InputError, match=complaint):
        fcc.function(text, 3)


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*"()&|~,+-*%<=!'. 0²é", "u1", "a", "min", "not", "//", "u99999"])))
def test_no_text_crashes_the_parser(scraps):
    try:
        assert fcc.function("".join(scraps)).k > 0
    except fcc.InputError as error:
        assert str(error).splitlines()[0].endswith(".")  # noqa: PT017


def test_a_formula_goes_wherever_a_function_does():
    assert run_json("design", "--function", "u1 | u2 | u3")["redundancy"] == 2
    assert run_json("function", "u1 | u2 & ~u3")["formula"] == "u1 | (u2 & (~u3))"
    assert run_json("count", "--function", "u1 | u2 | u3")["codes"] == 432
    assert run_json("check", "hamming:7,4", "--function", "u2")["t"] == 1
