import numpy as np
import pytest

import fcc
from fcc.codes.kinds.table_function import lone_message


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("or", "01111111"),
        ("and", "00000001"),
        ("nor", "10000000"),
        ("nand", "11111110"),
        ("point:110", "00000010"),
        ("parity", "01101001"),
        ("majority", "00010111"),
        ("threshold:3", "00000001"),
        ("weight", "01121223"),
        ("weight-distribution:2", "00010111"),
        ("identity", "01234567"),
        ("table:0,1,1,2,5,5,5,0", "01125550"),
    ],
)
def test_each_form_gives_its_table(name, table):
    made = fcc.function(name, 3)
    assert (made.name, made.k, made.values) == (name, 3, tuple(map(int, table)))


def test_a_callable_gets_the_most_significant_bit_first():
    assert fcc.function(lambda bits: bits[0], 2).values == (0, 0, 1, 1)


def test_tables_may_be_arrays_or_labels():
    assert fcc.function(np.array([False, True, True, True])) == fcc.function("or", 2)
    assert fcc.function(["low", "low", "mid", "high"]).values == (0, 0, 1, 2)


def test_lone_message():
    found = [
        lone_message(fcc.function(name, 3)) for name in ("or", "nand", "point:101", "majority")
    ]
    assert found == [0, 7, 5, None]


@pytest.mark.parametrize(
    ("spec", "k", "complaint"),
    [
        ("xor", 3, "no function 'xor'"),
        ("or", None, "--k"),
        ("runs", 13, "limit of 12"),
        ("or", 2.5, "whole number"),
        ("point:012", None, "not a point"),
        ("point:01", 3, "takes 2 message bits"),
        ("threshold:9", 3, "from 1 to 3"),
        ("weight-distribution:0", 3, "from 1 to 3"),
        ("table:0,1,1", None, "Found 3"),
        ("table:a,b", None, "not a table"),
        ("file:absent.csv", None, "absent.csv"),
    ],
)
def test_bad_functions(spec, k, complaint):
    with pytest.raises(fcc.InputError, match=complaint):
        fcc.function(spec, k)


@pytest.mark.parametrize(
    ("codewords", "complaint"),
    [
        ("00 01 10", "Found 3"),
        ("00 0x", "not a codeword"),
        ("00 111", "differ"),
        ("01 01", "repeated"),
    ],
)
def test_bad_codes(codewords, complaint):
    with pytest.raises(fcc.InputError, match=complaint):
        fcc.Code(codewords)
