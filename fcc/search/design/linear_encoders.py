"""The fewest parity symbols of a code that sends u to (u, uP), over a prime field.

Its distances depend only on the difference of two messages. So each difference must get the most
that any pair with it needs, and every bound on those demands holds.
"""

from functools import partial

import numpy as np

from fcc.codes.arrays import generator_of, message_digits
from fcc.codes.distances import Matrix
from fcc.codes.metrics import Space
from fcc.codes.protection import Protections, greatest_distance, needed_distances
from fcc.search.design import tactics
from fcc.search.design.bounds.quick import Bound, lower_bound, whole_code_bound
from fcc.search.design.constructions.any_alphabet import linear_builder
from fcc.search.design.constructions.classical import standard_candidates
from fcc.search.design.demands import of_messages
from fcc.search.design.race import Race, Worker
from fcc.search.design.solvers import sat
from fcc.search.design.systematic import code_distance, prove_by_delsarte


def start(race: Race, space: Space, protections: Protections) -> list[Worker]:
    from fcc.search.design.solvers.clauses import LinearEncoding

    k, q = protections[0].function.k, space.q
    needed = by_difference(needed_distances(protections), k, q)
    demands = of_messages(space, needed, k)
    race.prove(lower_bound(demands))
    race.prove(whole_code_bound(space, k, code_distance(needed)))
    if space.is_hamming:
        race.prove(Bound(_griesmer(q, k, code_distance(needed)) - k, "the Griesmer bound"))
    tactics.bisect(race, linear_builder(demands), tactics.unchanged)
    for parities in standard_candidates(q, k, greatest_distance(protections)):
        if generator_of(parities, q) is not None:
            race.offer(parities)
    prove_by_delsarte(race, demands, needed, k)

    def low() -> int | None:
        return race.low() if race.low() < race.high() else None

    attempt = partial(sat.attempt, demands, encode=partial(LinearEncoding, demands))
    workers = [
        race.trying(length, attempt, tactics.unchanged, tactics.SAT) for length in (low, race.high)
    ]
    return [*workers, *tactics.lower_workers(race, demands.subset(demands.tight_subset()), None)]


def by_difference(needed: Matrix, k: int, q: int) -> Matrix:
    """For each pair of messages, the most that any pair with the same difference needs."""
    differences = np.zeros(needed.shape, np.int16)
    for column in message_digits(k, q).T.astype(np.int16):
        differences = differences * q + (column - column[:, None]) % q
    most = np.zeros(len(needed), np.int8)
    for row, needs in zip(differences, needed, strict=True):
        most[row] = np.maximum(most[row], needs)
    return most[differences]


def _griesmer(q: int, k: int, distance: int) -> int:
    """The least length of a linear code.

    >>> _griesmer(2, 4, 3), _griesmer(2, 5, 8)
    (7, 16)
    """
    return sum(-(-distance // q**power) for power in range(k))
