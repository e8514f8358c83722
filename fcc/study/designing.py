"""Design a code: the fewest parity bits first, and then the best code of that length."""

import math
import time
from dataclasses import dataclass

import numpy as np

from fcc.channel.models.base import snr_level
from fcc.channel.snr import SNR_TYPES, parse_snr, snr_point
from fcc.codes.code import Code, is_systematic, to_code, with_messages
from fcc.codes.distances import meets_definition, requirement_matrix
from fcc.codes.function import Function
from fcc.codes.limits import MAX_LENGTH, check_errors_corrected, check_whole
from fcc.errors import FccError, InputError, quoted
from fcc.files import function_specs
from fcc.files.function_specs import FunctionSpec
from fcc.search.design.objective import (
    RATE_OBJECTIVES,
    SUM_OBJECTIVES,
    best_code,
    rate_objective,
    sum_objective,
)
from fcc.search.design.redundancy import NoCodeError, shortest_code
from fcc.study.parsing import parse_choice

_COMPARISON_SECONDS = 1.0


@dataclass(frozen=True)
class Design:
    """A code that was verified against the definition, and what is proven about it."""

    code: Code
    redundancy: int
    lower_bound: int
    optimal: bool
    proof: str  # the argument behind `lower_bound`, for people
    whole_message_redundancy: tuple[int, int | None]  # at least, at most
    bits_saved: tuple[int, int | None]  # at least, at most; negative if `data_distance` costs more
    objective_value: float | None
    objective_optimal: bool | None


def design(
    function: FunctionSpec = "or",
    k: int | None = None,
    t: int = 1,
    *,
    data_distance: int = 1,
    objective: str | None = None,
    snr: float | str | None = None,
    snr_type: str = "ebn0",
    time_limit: float = 60,
) -> Design:
    """Do what `fcc design` does. Each argument is the flag of that name.

    >>> found = design("weight", k=4)
    >>> found.redundancy, found.optimal
    (3, True)
    """
    protected = function_specs.function(function, k)
    k, t = protected.k, check_errors_corrected(t, protected.k)
    data_distance = check_whole("--data-distance", data_distance, 1, MAX_LENGTH)
    snr_type = parse_choice("--snr-type", snr_type, SNR_TYPES)
    if objective is not None:
        objective = parse_choice("--objective", objective, SUM_OBJECTIVES + RATE_OBJECTIVES)
    decibels = [] if snr is None else parse_snr(snr)
    if len(decibels) != (objective in RATE_OBJECTIVES):
        raise InputError(
            "--objective data-ber and func-ber need one --snr, and no other takes one."
        )
    if not 0 <= time_limit <= math.inf:
        raise InputError(
            f"--time-limit is {quoted(time_limit)}. Give a number of seconds, 0 or more."
        )

    deadline = time.monotonic() + time_limit
    shortest = shortest_code(protected, t, data_distance, deadline)
    redundancy, low = shortest.parities.redundancy, shortest.bound.redundancy
    n = k + redundancy
    words, value, proven = with_messages(shortest.parities.words, redundancy), None, None
    if objective is not None:
        goal = sum_objective(objective, n)
        if decibels:
            chances = np.array(
                snr_level("awgn", snr_point(decibels[0], snr_type, k, n)).pairwise_errors(n)
            )
            goal = rate_objective(objective, k, chances)
        required = requirement_matrix(protected, t, data_distance)
        words, value, proven = best_code(goal, protected, required, shortest.parities, deadline)
        value = value if decibels else round(value)
    if not (is_systematic(words, n) and meets_definition(words, protected, t, data_distance)):
        raise FccError("The code that was found fails the definition. Please report this bug.")

    most: int | None
    saved: tuple[int, int | None]
    if len(set(protected.values)) == 1 << k and data_distance <= 2 * t + 1:
        least, most, saved = low, redundancy, (0, 0)
    else:
        least, most = _whole_message_redundancy(k, t)
        saved = (least - redundancy, None if most is None else most - redundancy)
    return Design(
        code=to_code(words, n, f"designed for {protected.name}"),
        redundancy=redundancy,
        lower_bound=low,
        optimal=shortest.optimal,
        proof=shortest.bound.reason,
        whole_message_redundancy=(least, most),
        bits_saved=saved,
        objective_value=value,
        objective_optimal=proven,
    )


def _whole_message_redundancy(k: int, t: int) -> tuple[int, int | None]:
    identity = Function(tuple(range(1 << k)), "identity")
    try:
        whole = shortest_code(identity, t, 1, time.monotonic() + _COMPARISON_SECONDS)
    except NoCodeError as error:
        return error.lower_bound, None
    return whole.bound.redundancy, whole.parities.redundancy
