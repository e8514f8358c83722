"""The fewest parity bits for a function of the weight, at any k.

Only weights closer than the distance constrain each other. So a stretch of them gives lower bounds,
and parities that repeat with some period give codes.
"""

from functools import partial

import numpy as np

from fcc.codes.arrays import Digits
from fcc.codes.kinds.weight_code import protects
from fcc.codes.metrics import Space
from fcc.codes.protection import (
    Protections,
    greatest_distance,
    joint_ranks,
    needed_at_gap,
    needed_distances,
)
from fcc.search.design import tactics
from fcc.search.design.bounds.quick import lower_bound
from fcc.search.design.constructions import shift_registers
from fcc.search.design.demands import Demands, of_weights
from fcc.search.design.race import Race, Worker, in_turns
from fcc.search.design.solvers import column_patterns

_MAX_STRETCH = 128
_PERIODS_TRIED = 8
_REGISTERS_WAIT = 8  # turns, in which the other searches settle the easy cases


def start(race: Race, space: Space, protections: Protections) -> list[Worker]:
    values, spread = joint_ranks(protections), greatest_distance(protections) - 1

    def demands_from(lowest: int, count: int) -> Demands:
        return of_weights(space, needed_distances(protections, slice(lowest, lowest + count)))

    runs = np.concatenate([[0], (values[1:] != values[:-1]).cumsum()])
    first_of_the_hardest = int(needed_at_gap(protections, 1).argmax()) + 1
    lowest = max(min(first_of_the_hardest - spread, len(values) - _MAX_STRETCH), 0)
    stretch = demands_from(lowest, _MAX_STRETCH)
    race.prove(lower_bound(stretch))
    # At each change of value, invert all bits. In between, stay, or go round a Johnson counter.
    for stride in (0, 1):
        states = stride * (np.arange(len(values)) - runs) + spread * runs
        bits = np.arange(spread if runs[-1] else 0)  # A constant function needs none.
        ring = ((states[:, None] + bits) // max(spread, 1) % 2).astype(np.uint8)
        if protects(ring, protections):
            race.offer(ring)
    if race.is_settled:
        return []

    def repeated(parities: Digits) -> Digits:
        return parities[np.arange(len(values)) % len(parities)]

    cycles = _best_cycles(protections)
    is_whole = len(stretch) == len(values)
    for demands in [*cycles, stretch] if is_whole else cycles:
        tactics.construct(race, demands, np.arange(len(demands), dtype=np.int32), repeated)
    first = demands_from(lowest, column_patterns.MAX_POINTS)
    by_cycle = [tactics.upper_workers(race, cycle, repeated) for cycle in cycles]
    upper = [in_turns(one_solver) for one_solver in zip(*by_cycle, strict=True)]
    exact = (
        tactics.all_workers(race, stretch, repeated)
        if is_whole
        else tactics.lower_workers(race, stretch, None)
    )
    *_, integer_programme = tactics.lower_workers(race, first, None)
    gaps = range(1, min(spread + 1, len(values)))
    needs = np.array([max(needed_at_gap(protections, gap).max() - gap, 0) for gap in gaps])
    registers = partial(shift_registers.attempt, needs, len(values))
    by_registers = race.trying(race.high, registers, tactics.unchanged, None, _REGISTERS_WAIT)
    return [*upper, *exact, integer_programme, by_registers]


def _best_cycles(protections: Protections) -> list[Demands]:
    """The demands on the parities of one period, for the periods that ask the least."""
    distance, weights = greatest_distance(protections), len(protections[0].values)
    lacking = {
        gap: needed_at_gap(protections, gap) - gap for gap in range(1, min(distance, weights))
    }
    cycles = []
    for period in range(2, min(4 * distance + 4, _MAX_STRETCH)):
        required = np.zeros((period, period), np.int8)
        for gap, by_weight in lacking.items():
            most = np.pad(by_weight, (0, -len(by_weight) % period)).reshape(-1, period).max(axis=0)
            cells = np.arange(period), (np.arange(period) + gap) % period
            required[cells] = np.maximum(required[cells], most)
        if not required.diagonal().any():
            cycles.append(Demands(Space(), np.maximum(required, required.T)))
    return sorted(cycles, key=lambda cycle: lower_bound(cycle).redundancy)[:_PERIODS_TRIED]
