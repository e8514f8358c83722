"""An integer programme for a few binary points: how often to use each pattern of a parity column.

The oddness of each parity's weight fixes that of every distance, so each choice of those is a
*case*, in which the demands round up. One dual, in whole numbers, bounds all cases at once. The
cases that are left are searched by branching on a column, with such a dual at each step.
"""

from collections import deque
from collections.abc import Generator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import unpacked
from fcc.search.design.bounds.delsarte import covering
from fcc.search.design.demands import Demands
from fcc.search.design.race import Attempt

MAX_POINTS = 13
_SCALE = 1 << 32
_PROGRAMMES_PER_TURN = 12

Wholes: TypeAlias = NDArray[np.int64]
Search: TypeAlias = Generator[None, None, list[int] | None]


class Patterns:
    def __init__(self, demands: Demands) -> None:
        first, second = np.triu_indices(len(demands), 1)
        self._columns = unpacked(np.arange(1 << len(demands) - 1), len(demands))
        self._splits = (self._columns[:, first] ^ self._columns[:, second]).astype(np.int64)
        required = demands.required[first, second]
        self._needs = required + (required ^ self._splits) % 2  # A case is a pattern too.
        self._floors = np.zeros(len(self._columns))
        self._duals: dict[int, Wholes] = {}
        self._solved = 0

    def attempt(self, redundancy: int) -> Attempt:
        everything = np.arange(1, len(self._columns))
        is_open = np.ones(len(self._columns), np.bool_)
        searches: deque[Search] = deque()
        while is_open.any() or searches:
            if is_open.any():
                case = int(np.where(is_open, self._floors, np.inf).argmin())
                if case not in self._duals:
                    self._duals[case] = self._solve(self._needs[case], everything)[1]
                    yield
                dual = self._duals[case]
                totals, most = self._needs @ dual, max(int((self._splits @ dual).max()), 1)
                self._floors = np.maximum(self._floors, totals / most)  # only to order the cases
                is_open &= totals <= redundancy * most
                if is_open[case]:
                    usable = self._usable(self._needs[case], redundancy, everything, dual)
                    searches.append(self._search(self._needs[case], redundancy, usable))
                is_open[case] = False
            if searches:
                try:
                    next(searches[0])
                    searches.rotate(-1)
                    yield
                except StopIteration as answer:
                    if answer.value is not None:
                        return np.asarray(self._columns[answer.value].T)
                    searches.popleft()
        return None

    def _solve(self, needs: Wholes, usable: Wholes) -> tuple[NDArray[np.float64], Wholes]:
        """The fractional uses of the columns, and a dual. Any dual gives a true bound."""
        found = covering(self._splits[usable].T, needs)
        if found.x is None:
            return np.zeros(len(usable)), np.zeros_like(needs)
        return found.x, (np.clip(-found.ineqlin.marginals, 0, 1) * _SCALE).astype(np.int64)

    def _usable(self, needs: Wholes, room: int, usable: Wholes, dual: Wholes) -> Wholes:
        """The columns that leave the others a chance to make up the rest."""
        gains = self._splits[usable] @ dual
        return np.asarray(usable[gains + (room - 1) * gains.max(initial=0) >= needs @ dual])

    def _search(self, needs: Wholes, room: int, usable: Wholes) -> Search:
        """Up to `room` columns that give each pair its need, and a distance as odd as that."""
        if not needs.any():
            return []
        while room and len(usable) and self._splits[usable][:, needs > 0].any(axis=0).all():
            uses, dual = self._solve(needs, usable)
            self._solved += 1
            if self._solved % _PROGRAMMES_PER_TURN == 0:
                yield
            column, usable = usable[uses.argmax()], self._usable(needs, room, usable, dual)
            if column in usable:
                found = yield from self._search(abs(needs - self._splits[column]), room - 1, usable)
                if found is not None:
                    return [int(column), *found]
                usable = usable[usable != column]
        return None
