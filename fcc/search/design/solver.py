"""Do parities of one length meet a DRM? A SAT solver decides, a short turn at a time."""

from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, pairwise
from math import comb
from typing import TypeAlias

import numpy as np
from pysat.card import CardEnc, EncType
from pysat.formula import IDPool
from pysat.solvers import Solver

from fcc.codes.code import Words
from fcc.codes.distances import Matrix
from fcc.search.design.bounds import tight_subset

Attempt: TypeAlias = Generator[None, None, Words | None]

_CONFLICTS_PER_TURN = 1000
_CLAUSE_VISITS_PER_TURN = 3 * 10**7
_CLAUSES_PER_TURN = 50_000
_MAX_DIFFERENCE_BITS = 1_000_000
_MAX_PLAIN_CLAUSES = 64


def fits(required: Matrix, redundancy: int) -> bool:
    return bool(np.count_nonzero(required) // 2 * redundancy <= _MAX_DIFFERENCE_BITS)


def attempt(required: Matrix, redundancy: int) -> Attempt:
    """Yield after each turn. In the end, return the parities, or None if there are none."""
    bits = np.arange(1, len(required) * redundancy + 1).reshape(len(required), redundancy)
    # On the main thread, PySAT takes over Ctrl-C and jumps out of the solver's C++ code.
    with Solver(name="cadical195") as solver, ThreadPoolExecutor(1) as helper:
        for count, clause in enumerate(_clauses(required, bits.tolist(), IDPool(bits.size + 1)), 1):
            solver.add_clause(clause)
            if count % _CLAUSES_PER_TURN == 0:
                yield
        while True:
            solver.conf_budget(min(_CONFLICTS_PER_TURN, 20 + _CLAUSE_VISITS_PER_TURN // count))
            satisfiable = helper.submit(solver.solve_limited).result()
            if satisfiable is not None:
                break
            yield
        if not satisfiable:
            return None
        ones = np.isin(bits, solver.get_model()).astype(np.uint64)
    words: Words = (ones << np.arange(redundancy, dtype=np.uint64)).sum(axis=1)
    return words


def _clauses(required: Matrix, bits: list[list[int]], pool: IDPool) -> Iterator[list[int]]:
    yield from _break_symmetry([bits[message] for message in tight_subset(required)], pool)
    for i, j in np.argwhere(np.triu(required)).tolist():
        differs = [pool.id() for _ in bits[i]]
        for flag, left, right in zip(differs, bits[i], bits[j], strict=True):
            yield [-flag, left, right]
            yield [-flag, -left, -right]
        yield from _at_least(differs, int(required[i, j]), pool)


def _at_least(flags: list[int], count: int, pool: IDPool) -> Iterator[list[int]]:
    if comb(len(flags), count - 1) <= _MAX_PLAIN_CLAUSES:
        yield from map(list, combinations(flags, len(flags) - count + 1))
    else:
        yield from CardEnc.atleast(flags, count, vpool=pool, encoding=EncType.seqcounter).clauses


def _break_symmetry(rows: list[list[int]], pool: IDPool) -> Iterator[list[int]]:
    """Flipping or swapping columns changes no distance: zero the first row, sort the columns."""
    yield from ([-bit] for bit in rows[0])
    for left, right in pairwise(zip(*rows[1:], strict=True)):
        unless_equal: list[int] = []
        for low, high in zip(left, right, strict=True):
            still_equal = pool.id()
            yield [*unless_equal, -low, high]
            yield [*unless_equal, -low, still_equal]
            yield [*unless_equal, high, still_equal]
            unless_equal = [-still_equal]
