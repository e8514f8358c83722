"""Long linear codes against the same codes as tables, and against a plain Viterbi decoder."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcc
from fcc.codes.binary_matrices import is_independent
from fcc.codes.kinds.linear_code import LinearCode
from fcc.codes.kinds.table_code import linear_code
from tests import oracle

GENERATORS = st.lists(st.integers(1, 127), min_size=1, max_size=5).filter(is_independent)


def pair(rows, n=7):
    return LinearCode(tuple(rows), n), linear_code(rows, n, "table")


@given(GENERATORS)
def test_short_codes_decide_as_their_tables(rows):
    long, table = pair(rows)
    assert Counter(word.count("1") for word in table.codewords) == +Counter(
        dict(enumerate(long.weight_distribution))
    )
    received = np.random.default_rng(0).normal(size=(200, 7))
    assert (fcc.decode(long, received) == fcc.decode(table, received)).all()

    words = np.array(list(itertools.product(range(2), repeat=7)))
    own, right = (
        (fcc.encode(c, fcc.decode(c, words, "hard")) != words).sum(axis=1) for c in (long, table)
    )
    assert (own == right).all()

    erased = np.where(words[:, None], 2, table.to_array())
    assert (
        fcc.decode(long, erased, "hard", channel="bec")
        == fcc.decode(table, erased, "hard", channel="bec")
    ).all()


@pytest.mark.parametrize("shape", [(12, 63), (8, 200), (15, 40)])
def test_soft_finds_what_viterbi_finds(shape):
    random = np.random.default_rng(1)
    checks = random.integers(0, 2, shape)
    code = fcc.Code.from_parity_check(checks)
    received = 1 + random.normal(size=(40, code.n)) * random.choice([0.4, 0.7, 3], (40, 1))
    words = fcc.encode(code, fcc.decode(code, received))
    assert not (words @ checks.T % 2).any()
    scores = ((1 - 2.0 * words) * received).sum(axis=1)
    assert scores == pytest.approx([oracle.viterbi_score(checks, each) for each in received])


def test_soft_is_quick_where_a_reliable_symbol_must_flip():
    """No bound prunes the many cheap symbols here, so the pass over the syndromes takes over."""
    random = np.random.default_rng(2)
    checks = np.zeros((9, 302), int)
    checks[:8, :300], checks[8, 300:] = random.integers(0, 2, (8, 300)), 1
    received = np.append(random.normal(size=300), [500, -400])
    code = fcc.Code.from_parity_check(checks)
    word = fcc.encode(code, fcc.decode(code, received))
    assert (1 - 2.0 * word) @ received == pytest.approx(oracle.viterbi_score(checks, received))


@pytest.mark.parametrize(
    ("name", "asked", "complaint"),
    [
        (
            "hamming:31,26",
            {"decoder": "hard-map", "p": 0.1, "function": "or"},
            "too long for hard-map",
        ),
        ("hamming:31,26", {"decoder": "hard", "channel": "z"}, "another channel"),
        ("bch:63,39", {}, "n − k = 20"),
        ("hamming:31,26", {"decoder": "hard", "channel": "bec"}, "No codeword can arrive"),
    ],
)
def test_what_is_refused(name, asked, complaint):
    code = fcc.code(name)
    with pytest.raises(fcc.InputError, match=complaint):
        fcc.decode(code, [1] + [0] * (code.n - 1), **asked)
