"""The fewest parity bits for a function of the weight, at any k.

Only weights within 2t constrain each other. So a stretch of them gives lower bounds, and parities
that repeat with some period give codes.
"""

import time

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits
from fcc.codes.by_weight import close_weights, corrects
from fcc.codes.limits import MAX_LENGTH
from fcc.codes.metrics import Space
from fcc.search.design import tactics
from fcc.search.design.bounds.quick import lower_bound
from fcc.search.design.demands import Demands, of_weights
from fcc.search.design.race import Race, in_turns
from fcc.search.design.redundancy import SETTLING_SECONDS, Shortest, outcome
from fcc.search.design.solvers import column_patterns

_MAX_STRETCH = 128
_PERIODS_TRIED = 8


def settle_by_weight(values: NDArray[np.int32], t: int) -> Shortest:
    race = Race(MAX_LENGTH, time.monotonic() + SETTLING_SECONDS)
    shorten_by_weight(race, values, t)
    return outcome(race)


def shorten_by_weight(race: Race, values: NDArray[np.int32], t: int) -> None:
    """`values` has the function's value at each weight."""
    runs = np.concatenate([[0], (values[1:] != values[:-1]).cumsum()])
    first_change = int((runs > 0).argmax())
    start = max(min(first_change - 2 * t, len(values) - _MAX_STRETCH), 0)
    stretch = of_weights(Space(), values[start : start + _MAX_STRETCH], t)
    race.prove(lower_bound(stretch))
    # At each change of value, invert all bits. In between, stay, or go round a Johnson counter.
    for stride in (0, 1):
        states = stride * (np.arange(len(values)) - runs) + 2 * t * runs
        bits = np.arange(2 * t if runs[-1] else 0)  # A constant function needs none.
        ring = ((states[:, None] + bits) // (2 * t) % 2).astype(np.uint8)
        if corrects(ring, values, t):
            race.offer(ring)
    if race.is_settled:
        return

    def repeated(parities: Digits) -> Digits:
        return parities[np.arange(len(values)) % len(parities)]

    cycles = _best_cycles(values, t)
    is_whole = len(stretch) == len(values)
    for demands in [*cycles, stretch] if is_whole else cycles:
        tactics.construct(race, demands, np.arange(len(demands), dtype=np.int32), repeated)
    first = of_weights(Space(), values[start : start + column_patterns.MAX_POINTS], t)
    by_cycle = [tactics.upper_workers(race, cycle, repeated) for cycle in cycles]
    upper = [in_turns(one_solver) for one_solver in zip(*by_cycle, strict=True)]
    exact = (
        tactics.all_workers(race, stretch, repeated)
        if is_whole
        else tactics.lower_workers(race, stretch, None)
    )
    *_, integer_programme = tactics.lower_workers(race, first, None)
    race.run([*upper, *exact, integer_programme])


def _best_cycles(values: NDArray[np.int32], t: int) -> list[Demands]:
    """The demands on the parities of one period, for the periods that ask the least."""
    close, cycles = list(close_weights(values, t)), []
    for period in range(2, min(8 * t + 8, _MAX_STRETCH)):
        required = np.zeros((period, period), np.int8)
        for gap, lower in reversed(close):  # The nearest weights ask the most, and come last.
            residues = np.unique(lower % period)
            required[residues, (residues + gap) % period] = 2 * t + 1 - gap
        if not required.diagonal().any():
            cycles.append(Demands(Space(), np.maximum(required, required.T)))
    return sorted(cycles, key=lambda cycle: lower_bound(cycle).redundancy)[:_PERIODS_TRIED]
