"""The demands on parities of one length, as clauses for a SAT solver."""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from math import comb

import numpy as np
from numpy.typing import NDArray
from pysat.card import CardEnc, EncType
from pysat.formula import IDPool

from fcc.codes.arrays import Digits
from fcc.search.design.demands import Demands

Clauses = Iterator[list[int]]
Cell = list[int]  # For each symbol, the literal that says the cell holds it.

_MAX_PLAIN_CLAUSES = 64


class Encoding:
    """Each point has a row of cells."""

    def __init__(self, demands: Demands, redundancy: int, rows: int | None = None) -> None:
        self._demands, self._space, q = demands, demands.space, demands.space.q
        shape = (rows or len(demands), redundancy, 1 if q == 2 else q)
        variables = np.arange(1, np.prod(shape) + 1).reshape(shape)
        self._literals = np.concatenate([-variables, variables], axis=2) if q == 2 else variables
        self._rows: list[list[Cell]] = self._literals.tolist()
        self._pool = IDPool(variables.size + 1)
        self._table: list[list[int]] = self._space.table.tolist()

    def parities(self, model: list[int]) -> Digits:
        return np.asarray(np.isin(self._literals, model).argmax(axis=2), np.uint8)

    def clauses(self) -> Clauses:
        yield from self._one_symbol_each()
        yield from self._break_symmetry([self._rows[i] for i in self._demands.tight_subset()])
        for i, j in np.argwhere(np.triu(self._demands.required)).tolist():
            yield from self._apart(i, j)

    def _one_symbol_each(self) -> Clauses:
        for cell in (cell for row in self._rows for cell in row if len(cell) > 2):
            yield cell
            yield from ([-one, -other] for one, other in combinations(cell, 2))

    def _row_of(self, point: int) -> list[Cell]:
        return self._rows[point]

    def _apart(self, i: int, j: int) -> Clauses:
        """A flag says that two cells are at least so far apart, and enough flags must hold."""
        flags, need = [], int(self._demands.required[i, j])
        for left, right in zip(self._row_of(i), self._row_of(j), strict=True):
            for least in range(1, self._space.reach + 1):
                flags.append(flag := self._pool.id())
                for symbol, distances in enumerate(self._table):
                    far = [other for other, d in zip(right, distances, strict=True) if d >= least]
                    yield [-flag, -left[symbol], *([-right[symbol]] if least == 1 else far)]
                if least > 1:
                    yield [-flag, flags[-2]]
        if self._space.window > 1:
            k, mask, by_place = self._demands.k, int(self._demands.mask((i, j))), flags
            n, flags = k + len(by_place), []
            for start in range(n):
                places = {(start + offset) % n for offset in range(self._space.window)}
                if any(place < k and (mask >> (k - 1 - place)) & 1 for place in places):
                    need -= 1
                elif inside := [by_place[place - k] for place in sorted(places) if place >= k]:
                    flags.append(self._pool.id())
                    yield [-flags[-1], *inside]
        yield from self._at_least(flags, need)

    def _at_least(self, flags: list[int], count: int) -> Clauses:
        if count > len(flags):
            yield from ([1], [-1])
        elif count > 0 and comb(len(flags), count - 1) <= _MAX_PLAIN_CLAUSES:
            yield from map(list, combinations(flags, len(flags) - count + 1))
        elif count > 0:
            yield from CardEnc.atleast(
                flags, count, vpool=self._pool, encoding=EncType.seqcounter
            ).clauses

    def _break_symmetry(self, rows: list[list[Cell]]) -> Clauses:
        """Of all the answers that the metric cannot tell apart, allow only the first in order."""
        yield from ([cell[0]] for cell in rows[0])
        columns, q = list(zip(*rows[1:], strict=True)), self._space.q
        for column in columns:
            if self._space.reach > 1:  # A column may be negated.
                yield column[0][: q // 2 + 1]
                continue
            for symbol in range(2, q):  # Its symbols may be renamed.
                for row, cell in enumerate(column):
                    yield [-cell[symbol], *(above[symbol - 1] for above in column[:row])]
        yield from self._sort_columns(rows[1:])

    def _sort_columns(self, rows: list[list[Cell]]) -> Clauses:
        columns, q = list(zip(*rows, strict=True)), self._space.q
        for left, right in pairwise(columns if self._space.window == 1 else []):
            unless_equal: list[int] = []
            for low, high in zip(left, right, strict=True):
                still_equal = self._pool.id()
                for symbol in range(q):
                    if symbol > 0:
                        yield [*unless_equal, -low[symbol], *high[symbol:]]
                    yield [*unless_equal, -low[symbol], -high[symbol], still_equal]
                unless_equal = [-still_equal]


class SharedEncoding(Encoding):
    """The points of a class share a row."""

    def __init__(
        self,
        demands: Demands,
        classes: NDArray[np.int64],
        pairs: NDArray[np.int64],
        redundancy: int,
    ) -> None:
        super().__init__(demands, redundancy, int(classes.max()) + 1)
        self._classes, self._pairs = classes, pairs

    def parities(self, model: list[int]) -> Digits:
        return super().parities(model)[self._classes]

    def clauses(self) -> Clauses:
        yield from self._one_symbol_each()
        yield from self._break_symmetry(self._rows)
        for i, j in self._pairs.tolist():
            yield from self._apart(i, j)

    def _row_of(self, point: int) -> list[Cell]:
        return self._rows[int(self._classes[point])]


class LinearEncoding(Encoding):
    """The points are all messages, and q is prime. Only the demands of message 0 are read."""

    def clauses(self) -> Clauses:
        q, rows = self._space.q, self._rows
        units = [q**place for place in range(self._demands.k)]
        yield from self._one_symbol_each()
        yield from ([cell[0]] for cell in rows[0])
        yield from self._sort_columns([rows[unit] for unit in units])
        for message in range(1, len(rows)):
            unit = max(each for each in units if message % each == 0)
            for one, other, total in zip(
                rows[message - unit], rows[unit], rows[message], strict=True
            ):
                for a, b in product(range(q), repeat=2) if message != unit else ():
                    yield [-one[a], -other[b], total[(a + b) % q]]
            if self._demands.required[0, message]:
                yield from self._apart(0, message)
