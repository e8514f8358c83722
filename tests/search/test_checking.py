from hypothesis import given
from hypothesis import strategies as st

import fcc
from tests import oracle
from tests.support import EXAMPLES, GROUP_17


@given(st.data())
def test_like_the_definition(data):
    n = data.draw(st.integers(3, 9))
    words = data.draw(st.lists(st.integers(0, 2**n - 1), min_size=4, max_size=4, unique=True))
    codewords, t = [f"{word:0{n}b}" for word in words], data.draw(st.integers(0, 2))
    values = [0, 1, *data.draw(st.lists(st.integers(0, 2), min_size=2, max_size=2))]
    result = fcc.check(fcc.Code(codewords), values, t)
    assert result.valid == oracle.is_fcc(codewords, values, t)
    assert oracle.is_fcc(codewords, values, result.t)
    assert not oracle.is_fcc(codewords, values, result.t + 1)
    assert (result.first_row_sum, result.upper_sum, result.cross_sum) == oracle.sums(
        codewords, values
    )
    assert result.distance_matrix.tolist() == list(map(list, oracle.matrix(codewords)))


def test_redundancy_is_judged():
    padded = fcc.Code([word + "0" for word in GROUP_17.split()])
    assert fcc.check(fcc.Code(GROUP_17)).optimal is True
    assert fcc.check(padded).optimal is False


def test_a_code_that_is_not_systematic_is_not_called_optimal():
    [hamming] = fcc.read_codes(EXAMPLES / "hamming-7-4.txt")
    result = fcc.check(fcc.Code(hamming.codewords[::-1]), "identity")
    assert (result.valid, result.systematic, result.optimal) == (True, False, None)


def test_a_constant_function_needs_nothing():
    result = fcc.check(fcc.Code("00 01 10 11"), [5, 5, 5, 5], t=3)
    assert (result.valid, result.t, result.optimal) == (True, None, True)
