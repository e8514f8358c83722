"""Is a codebook an FCC, and how good?"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Code, is_systematic, to_words
from fcc.codes.distances import (
    Matrix,
    cross_pairs,
    distance_matrix,
    errors_corrected,
    requirement_matrix,
)
from fcc.codes.function import Function
from fcc.codes.limits import MAX_LENGTH, check_errors_to_test
from fcc.files import function_specs
from fcc.files.function_specs import FunctionSpec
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
    drm: Matrix = field(repr=False)
    distance_matrix: Matrix = field(repr=False)


def check(code: Code, function: FunctionSpec = "or", t: int | None = None) -> Check:
    """Check a code against `t` errors, or with no `t`, against those it corrects, but at least 1.

    >>> result = check(Code("0000 0111 1011 1101"), "or")
    >>> result.valid, result.t, result.upper_sum, result.optimal
    (True, 1, 15, True)
    """
    protected = function_specs.function(function, code.k)
    words, cross = to_words(code.codewords), cross_pairs(protected)
    distances, achieved = distance_matrix(words), errors_corrected(words, protected)
    wanted = max(achieved or 0, 1) if t is None else check_errors_to_test(t)
    offending = np.argwhere(np.triu(cross & (distances <= 2 * wanted)))
    systematic, redundancy = is_systematic(words, code.n), code.n - code.k
    low, high = _least_redundancy(protected, min(wanted, achieved or 0))
    return Check(
        valid=not len(offending),
        k=code.k,
        n=code.n,
        t=achieved,
        systematic=systematic,
        redundancy=redundancy,
        lower_bound=low,
        optimal=False if high < redundancy else (systematic and low == redundancy) or None,
        min_distance=int(distances[distances > 0].min()),
        cross_distance=int(distances[cross].min()) if cross.any() else None,
        first_row_sum=int(distances[0].sum()),
        upper_sum=int(distances.sum()) // 2,
        cross_sum=int(distances[cross].sum()) // 2,
        offending_pairs=offending,
        drm=requirement_matrix(protected, wanted),
        distance_matrix=distances,
    )


def _least_redundancy(function: Function, t: int) -> tuple[int, int]:
    try:
        shortest = settle(function, t)
    except NoCodeError as error:
        return error.lower_bound, MAX_LENGTH
    return shortest.bound.redundancy, shortest.parities.redundancy
