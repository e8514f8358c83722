"""The fewest parity bits: bounds and constructions first, then a solver to close the gap."""

import time
from dataclasses import dataclass, replace

import numpy as np

from fcc.codes.distances import Matrix, requirement_matrix
from fcc.codes.function import Function, value_array
from fcc.codes.limits import MAX_LENGTH
from fcc.errors import InputError
from fcc.search.design import solver
from fcc.search.design.bounds import Bound, lower_bound, tight_subset
from fcc.search.design.constructions import Parities, construct

SETTLING_SECONDS = 10  # for a search that the user gave no time limit
_CORE_SIZE = 20


class NoCodeError(InputError):
    """No construction fits in the longest codeword."""

    lower_bound: int


@dataclass(frozen=True)
class Shortest:
    """The best parities found, and the best proof that none are shorter."""

    parities: Parities
    bound: Bound

    @property
    def optimal(self) -> bool:
        return self.parities.redundancy == self.bound.redundancy


def settle(function: Function, t: int) -> Shortest:
    return shortest_code(function, t, 1, time.monotonic() + SETTLING_SECONDS)


def shortest_code(function: Function, t: int, data_distance: int, deadline: float) -> Shortest:
    """Search until the gap closes, or `time.monotonic()` passes `deadline`."""
    k, values = function.k, value_array(function)
    required = requirement_matrix(function, t, data_distance)
    stand_ins = np.arange(1 << k)
    by_weight = np.bitwise_count(stand_ins)
    chain = (1 << np.arange(k + 1)) - 1
    if data_distance == 1 and (values == values[chain][by_weight]).all():
        # Messages of one weight may share a parity, and 0…01…1 are as close as weights can be.
        required, values, stand_ins = required[np.ix_(chain, chain)], values[chain], by_weight

    injective = len(set(function.values)) == 1 << k
    bound = lower_bound(required, k, max(data_distance, 2 * t + 1 if injective else 1))
    parities = construct(required, values, bound.redundancy, MAX_LENGTH - k, deadline)
    if parities is None:
        error = NoCodeError(
            f"No code was found within the limit of {MAX_LENGTH} bits a codeword; it takes at "
            f"least {k + bound.redundancy}. Lower --t, --data-distance or --k."
        )
        error.lower_bound = bound.redundancy
        raise error
    best = _close_gap(required, Shortest(parities, bound), deadline)
    return replace(best, parities=best.parities._replace(words=best.parities.words[stand_ins]))


def _close_gap(required: Matrix, best: Shortest, deadline: float) -> Shortest:
    """Work on both ends in turns. A few tight messages often suffice to rule a length out."""
    core = tight_subset(required)[:_CORE_SIZE]
    problems = {"whole": required, "core": required[np.ix_(core, core)]}
    running: dict[tuple[str, int], solver.Attempt] = {}
    core_helps = len(core) < len(required)
    while not best.optimal and time.monotonic() < deadline:
        low, high = best.bound.redundancy, best.parities.redundancy - 1
        wanted = [("core", low)] if core_helps else []
        wanted += [("whole", bits) for bits in sorted({low, high}) if solver.fits(required, bits)]
        if not wanted:
            break
        running = {
            (part, bits): running.get((part, bits)) or solver.attempt(problems[part], bits)
            for part, bits in wanted
        }
        for (part, bits), attempt in running.items():
            try:
                next(attempt)
            except StopIteration as answer:
                if answer.value is None:
                    best = replace(best, bound=Bound(bits + 1, "the SAT solver"))
                elif part == "whole":
                    best = replace(best, parities=Parities(bits, answer.value))
                else:
                    core_helps = False
                break
    return best
