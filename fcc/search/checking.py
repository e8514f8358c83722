"""Is a codebook an FCC, and how good?"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import message_digits
from fcc.codes.code import Code
from fcc.codes.distances import Matrix, cross_pairs
from fcc.codes.function import Function
from fcc.codes.limits import MAX_LENGTH, MAX_T_TO_TEST, check_errors_to_test
from fcc.codes.metrics import parse_space
from fcc.errors import InputError
from fcc.files import function_specs
from fcc.files.function_specs import FunctionSpec
from fcc.search.design.demands import of_messages
from fcc.search.design.redundancy import NoCodeError, settle


@dataclass(frozen=True, eq=False)
class Check:
    """What a code does for a function.

    Attributes:
        valid: Whether it corrects the errors that were asked for.
        k: Message symbols.
        n: Symbols in a codeword.
        t: The errors that it corrects. None for a constant function.
        systematic: Whether each codeword starts with its message.
        redundancy: n − k.
        lower_bound: No systematic code that corrects as many errors has fewer parity symbols.
        optimal: Whether it has no more than are needed. None if that is not settled.
        min_distance: The least distance between two codewords.
        cross_distance: The least between two with different function values.
        first_row_sum: The sum of row 0 of the distance matrix.
        upper_sum: The sum of the distances of all pairs.
        cross_sum: The same for the pairs with different values.
        offending_pairs: The messages of each pair that is too close, with shape (pairs, 2).
        drm: How far apart the parities must be. None under a metric with windows.
        distance_matrix: The distances between the codewords, with shape (q^k, q^k).

    Example:
        >>> check(Code("000 011 101 111"), "or").offending_pairs.tolist()
        [[0, 1], [0, 2]]
    """

    valid: bool
    k: int
    n: int
    t: int | None
    systematic: bool
    redundancy: int
    lower_bound: int
    optimal: bool | None
    min_distance: int
    cross_distance: int | None
    first_row_sum: int
    upper_sum: int
    cross_sum: int
    offending_pairs: NDArray[np.int64]
    drm: Matrix | None
    distance_matrix: NDArray[np.signedinteger]

    def __repr__(self) -> str:
        shown = ("valid", "k", "n", "t", "lower_bound", "optimal")
        return f"Check({', '.join(f'{name}={getattr(self, name)}' for name in shown)})"


def check(
    code: Code, function: FunctionSpec = "or", t: int | None = None, *, metric: str = "hamming"
) -> Check:
    """Tell whether a code protects a function, and how good it is.

    Args:
        code: The code, as `fcc.Code`, `fcc.code`, `fcc.read_codes` or `fcc.design` gives it.
        function: The function to protect: a `Function`, or anything that `fcc.function` takes.
        t: Errors that it must correct. The default is as many as it does, but at least 1.
        metric: "hamming", "lee", "symbol-pair" or "b-symbol:B".

    Returns:
        A `Check`. A code that falls short is no error: its `valid` is false.

    Raises:
        InputError: An argument is wrong, or the function does not fit the code.

    Example:
        >>> check(Code("0000 0111 1011 1101"), "or")
        Check(valid=True, k=2, n=4, t=1, lower_bound=2, optimal=True)
    """
    if not isinstance(code, Code):
        raise InputError("Give a Code, such as fcc.code('hamming:7,4') or fcc.Code(array).")
    space, words = parse_space(code.q, metric), code.to_array()
    protected = function_specs.function(function, code.k, q=code.q)
    distances, cross = space.distances(words), cross_pairs(protected)
    closest = int(distances[cross].min()) if cross.any() else None
    achieved = None if closest is None else (closest - 1) // 2
    wanted = min(max(achieved or 0, 1), MAX_T_TO_TEST) if t is None else check_errors_to_test(t)
    offending = np.argwhere(np.triu(cross & (distances <= 2 * wanted)))
    systematic = np.array_equal(words[:, : code.k], message_digits(code.k, code.q))
    redundancy = code.n - code.k
    low, high = _least_redundancy(protected, min(wanted, achieved or 0), space.metric)
    optimal: bool | None = None  # The bound is that of systematic codes, and may not be tight.
    if high < redundancy:
        optimal = False
    elif systematic and low == redundancy:
        optimal = True
    return Check(
        valid=not len(offending),
        k=code.k,
        n=code.n,
        t=achieved,
        systematic=systematic,
        redundancy=redundancy,
        lower_bound=low,
        optimal=optimal,
        min_distance=int(distances[distances > 0].min()),
        cross_distance=closest,
        first_row_sum=int(distances[0].sum()),
        upper_sum=int(distances.sum()) // 2,
        cross_sum=int(distances[cross].sum()) // 2,
        offending_pairs=offending,
        drm=of_messages(space, protected, wanted, 1).required if space.window == 1 else None,
        distance_matrix=distances.astype(np.int8) if space.reach == 1 else distances,
    )


def _least_redundancy(function: Function, t: int, metric: str) -> tuple[int, int]:
    try:
        shortest = settle(function, t, metric)
    except NoCodeError as error:
        return error.lower_bound, MAX_LENGTH
    return shortest.bound.redundancy, shortest.parities.redundancy
