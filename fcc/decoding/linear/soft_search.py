"""`soft`: the cheapest set of symbols to flip that cancels the syndrome.

The least reliable independent columns are a basis, and any set of the other symbols fixes what the
basis must flip. A branch-and-bound search tries every such set that could still be cheaper. Where
that would take longer than a pass over all syndromes for each symbol, it makes that pass instead.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.kinds.linear_code import LinearCode
from fcc.codes.priors import Reals
from fcc.compiling.bit_operations import lowest_one
from fcc.compiling.kernels import inlined

Integers = NDArray[np.int64]
_NIBBLES = 5  # They cover a basis of 20 columns.
_SYNDROMES_PER_NODE = 8  # that take as long


class Search(NamedTuple):
    """The caller fills the first two with the symbols, cheapest first, and reads `flips`."""

    columns: Integers
    costs: Reals
    flips: NDArray[np.bool_]
    reduced: Integers  # (2, n − k): an echelon basis of the columns, and each row's coordinates
    basis: Integers  # the symbols in it
    others: Integers  # the other symbols
    coordinates: Integers  # of those
    nibble_costs: Reals  # (5, 16): of flipping some of each four symbols of the basis
    path: Integers  # (3, n − k + 1), by depth: the next to try, what is left, and the best path
    path_costs: Reals
    by_syndrome: Reals
    last: NDArray[np.int16]


def search_for(code: LinearCode) -> Search:
    n, checks = code.n, code.n - code.k
    return Search(
        columns=np.empty(n, np.int64),
        costs=np.empty(n),
        flips=np.empty(n, np.bool_),
        reduced=np.empty((2, checks), np.int64),
        basis=np.empty(checks, np.int64),
        others=np.empty(n, np.int64),
        coordinates=np.empty(n, np.int64),
        nibble_costs=np.zeros((_NIBBLES, 16)),
        path=np.empty((3, checks + 1), np.int64),
        path_costs=np.empty(checks + 1),
        by_syndrome=np.empty(1 << checks),
        last=np.empty(1 << checks, np.int16),
    )


@inlined
def find_cheaper(search: Search, count: int, syndrome: int, bound: float) -> bool:
    """Whether some of the first `count` symbols cancel the syndrome for less than `bound`."""
    search.reduced[0, :], rank, others = 0, 0, 0
    checks, limit = len(search.basis), bound
    for symbol in range(count):
        if search.costs[symbol] > limit:
            break
        left, coordinates = _in_basis(search, search.columns[symbol])
        if not left:
            search.others[others], search.coordinates[others] = symbol, coordinates
            others += 1
            continue
        first = lowest_one(np.uint64(left))
        search.reduced[0, first], search.reduced[1, first] = left, coordinates | 1 << rank
        search.basis[rank], costs, bit = symbol, search.nibble_costs[rank >> 2], 1 << (rank & 3)
        for lower in range(bit):
            costs[bit + lower] = costs[lower] + search.costs[symbol]
        rank += 1
        if rank == checks:
            limit = min(limit, _basis_cost(search, _in_basis(search, syndrome)[1]))
    left, target = _in_basis(search, syndrome)
    if left:
        return False
    search.flips[:count] = False
    cost, rest = _branch_and_bound(
        search, others, target, bound, (others << rank) // _SYNDROMES_PER_NODE + others
    )
    if rest < 0:
        cost, rest = _by_syndromes(search, others, target, rank)
    for place in range(rank):
        search.flips[search.basis[place]] = rest >> place & 1
    return cost < bound


@inlined
def _in_basis(search: Search, column: int) -> tuple[int, int]:
    """What the basis so far cannot cancel of a column, and the symbols that cancel the rest."""
    coordinates = 0
    while column:
        first = lowest_one(np.uint64(column))
        if not search.reduced[0, first]:
            break
        column, coordinates = (
            column ^ search.reduced[0, first],
            coordinates ^ search.reduced[1, first],
        )
    return column, coordinates


@inlined
def _basis_cost(search: Search, coordinates: int) -> float:
    cost = 0.0
    for nibble in range(_NIBBLES):
        cost += search.nibble_costs[nibble, coordinates >> 4 * nibble & 15]
    return cost


@inlined
def _branch_and_bound(
    search: Search, others: int, target: int, bound: float, nodes: int
) -> tuple[float, int]:
    """The least cost, and what is left for the basis; or −1 for that if the nodes ran out."""
    upcoming, lefts, best_path = search.path[0], search.path[1], search.path[2]
    least, rest, length = min(_basis_cost(search, target), bound), target, 0
    depth, upcoming[0], lefts[0], search.path_costs[0] = 0, 0, target, 0.0
    while depth >= 0:
        other = upcoming[depth]
        # The cheapest set has independent columns, so it is no larger than the basis.
        is_open = other < others and depth < len(search.basis)
        spent = search.path_costs[depth] + search.costs[search.others[other]] if is_open else least
        if spent >= least:
            depth -= 1
            continue
        nodes -= 1
        if nodes < 0:
            return least, -1
        left = lefts[depth] ^ search.coordinates[other]
        upcoming[depth] = upcoming[depth + 1] = other + 1
        depth += 1
        lefts[depth], search.path_costs[depth] = left, spent
        cost = spent + _basis_cost(search, left)
        if cost < least:
            least, rest, length = cost, left, depth
            for step in range(depth):
                best_path[step] = upcoming[step] - 1
    for step in range(length):
        search.flips[search.others[best_path[step]]] = True
    return least, rest


@inlined
def _by_syndromes(search: Search, others: int, target: int, rank: int) -> tuple[float, int]:
    """Wolf's (1978) trellis, with one table in place of a stage for each symbol."""
    cheapest, last = search.by_syndrome, search.last
    for syndrome in range(1 << rank):
        cheapest[syndrome], last[syndrome] = _basis_cost(search, syndrome), -1
    for other in range(others):
        column, cost = search.coordinates[other], search.costs[search.others[other]]
        for syndrome in range(1 << rank if cost < cheapest[target] else 0):
            if cheapest[syndrome ^ column] + cost < cheapest[syndrome]:
                cheapest[syndrome], last[syndrome] = cheapest[syndrome ^ column] + cost, other
    rest = target
    while last[rest] >= 0:
        search.flips[search.others[last[rest]]] ^= True
        rest ^= search.coordinates[last[rest]]
    return float(cheapest[target]), rest
