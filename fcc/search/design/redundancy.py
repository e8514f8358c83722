"""The fewest parity symbols for a function that is given by its table."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits, message_digits
from fcc.codes.function import Function, value_array
from fcc.codes.limits import MAX_LENGTH, digits_for
from fcc.codes.metrics import Space
from fcc.errors import InputError
from fcc.search.design import tactics
from fcc.search.design.bounds.delsarte import delsarte_length
from fcc.search.design.bounds.quick import Bound, cliques, lower_bound, whole_code_bound
from fcc.search.design.constructions.classical import standard_parities
from fcc.search.design.demands import Demands, Parities, of_messages, of_weights
from fcc.search.design.race import Race

SETTLING_SECONDS = 10  # for a search that the user gave no time limit
_DELSARTE = "Delsarte's linear programme, with an exact dual"
_MAX_VALUES_TO_SEARCH = 256
_MIN_CLIQUE = 12  # The other searches settle smaller ones.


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


def outcome(race: Race) -> Shortest:
    if race.best is None:
        error = NoCodeError(
            f"No code was found within the limit of {MAX_LENGTH} bits a codeword, which leaves "
            f"{race.longest} for the parity; it takes at least {race.low()}. "
            "Lower --t, --data-distance or --k."
        )
        error.lower_bound = race.low()
        raise error
    return Shortest(race.best, race.bound)


def settle(function: Function, t: int, metric: str = "hamming") -> Shortest:
    race = Race(MAX_LENGTH - function.k, time.monotonic() + SETTLING_SECONDS)
    shorten(race, Space(function.q, metric), function, t, 1)
    return outcome(race)


def shorten(race: Race, space: Space, function: Function, t: int, apart: int) -> None:
    """Bounds and constructions first, then searches. All codewords must also be `apart`."""
    k, values = function.k, value_array(function)
    ranks = np.unique(values, return_inverse=True)[1]
    demands, stand_ins = _demands(space, function, t, apart)
    firsts = np.unique(stand_ins, return_index=True)[1]
    code_distance = max(apart, 2 * t + 1 if ranks.max() + 1 == len(ranks) else 1)

    def lift(parities: Digits) -> Digits:
        return parities[stand_ins]

    race.prove(lower_bound(demands))
    race.prove(whole_code_bound(space, k, code_distance))
    if space.is_plain:  # There the constructions are quick, and mostly all that it takes.
        tactics.construct(race, demands, values[firsts], lift)
    if race.is_settled:
        return
    for parities in _standard(space.q, k, ranks, t, apart):
        race.offer(parities)
    if not space.is_plain:
        tactics.construct(race, demands, values[firsts], lift)
    workers = tactics.all_workers(race, demands, lift)
    if apart == 1 and ranks.max() + 1 < len(demands):  # Each value may have one parity.
        by_value = demands.merged(ranks[firsts])
        tactics.construct(race, by_value, np.unique(values), lambda parities: parities[ranks])
        if len(by_value) <= _MAX_VALUES_TO_SEARCH:
            workers += tactics.upper_workers(race, by_value, lambda parities: parities[ranks])
    if space.is_hamming:
        codes = [(size, distance, 0) for size, distance in cliques(demands.required)]
        for size, distance, length in [(len(values), code_distance, k), *codes]:
            if distance > 2 and size >= _MIN_CLIQUE and not race.is_settled:
                least = delsarte_length(space.q, size, distance, length + race.low())
                race.prove(Bound(least - length, _DELSARTE))
    race.run(workers)


def _demands(
    space: Space, function: Function, t: int, apart: int
) -> tuple[Demands, NDArray[np.int64]]:
    """The demands, and the point that stands for each message."""
    values = value_array(function)
    weights = space.table[0][message_digits(function.k, space.q)].sum(axis=1)
    by_weight = values[np.unique(weights, return_index=True)[1]]
    if apart == space.window == 1 and (values == by_weight[weights]).all():
        return of_weights(space, by_weight, t), weights
    return of_messages(space, function, t, apart), np.arange(len(values))


def _standard(q: int, k: int, ranks: NDArray[np.int64], t: int, apart: int) -> Iterator[Digits]:
    """No metric here puts two words closer than Hamming's does, so these serve under all."""
    if (whole := standard_parities(q, k, max(2 * t + 1, apart))) is not None:
        yield whole
    digits = digits_for(int(ranks.max()) + 1, q)
    if apart == 1 and digits and t and (checks := standard_parities(q, digits, 2 * t)) is not None:
        yield np.column_stack([message_digits(digits, q), checks])[ranks]
