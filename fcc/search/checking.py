"""Is a codebook an FCC, and how good?"""

from dataclasses import dataclass, field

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
    """What `fcc check` prints. docs/commands.md says what each field means."""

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
    offending_pairs: NDArray[np.int64] = field(repr=False)
    drm: Matrix | None = field(repr=False)  # Windows straddle the parity, so they have none.
    distance_matrix: NDArray[np.signedinteger] = field(repr=False)


def check(
    code: Code, function: FunctionSpec = "or", t: int | None = None, *, metric: str = "hamming"
) -> Check:
    """Check a code against `t` errors, or with no `t`, against those it corrects, but at least 1.

    >>> result = check(Code("0000 0111 1011 1101"), "or")
    >>> result.valid, result.t, result.upper_sum, result.optimal
    (True, 1, 15, True)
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
