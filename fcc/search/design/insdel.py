"""The fewest parity symbols against insertions and deletions.

Adding a word, or reordering the parity, changes these distances, so no symmetry is assumed. What
does hold: a common prefix changes no distance, a parity never brings two messages closer, and each
of its symbols adds at most 2. A changed symbol is a deletion and an insertion, so a code must also
keep half the distance in the Hamming metric.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits, message_digits
from fcc.codes.distances import Matrix
from fcc.codes.kinds.table_function import Function
from fcc.codes.metrics import Space, symbol_places
from fcc.codes.protection import Protection, Protections, needed_distances
from fcc.compiling.bit_operations import popcount
from fcc.compiling.kernels import kernel
from fcc.compiling.pacing import pieces
from fcc.search.design import tactics
from fcc.search.design.bounds.quick import Bound, lower_bound
from fcc.search.design.constructions.any_alphabet import candidates_for
from fcc.search.design.demands import of_messages
from fcc.search.design.race import Race, Worker

_MESSAGES_AT_ONCE = 64


def start(race: Race, space: Space, protections: Protections) -> list[Worker]:
    k, needed = protections[0].function.k, needed_distances(protections)
    short = needed - space.distances(message_digits(k, space.q))
    race.prove(Bound(max(int(short.max()) + 1, 0) // 2, "the closest two messages"))
    in_hamming = lower_bound(of_messages(Space(space.q), (needed + 1) // 2, k))
    race.prove(Bound(in_hamming.redundancy, f"{in_hamming.reason}, in the Hamming metric"))
    tactics.bisect(race, partial(_greedy, needed * (short > 0), k, space.q), tactics.unchanged)
    workers = list(tactics.choice_workers(race, space, protections, True, tactics.unchanged))
    for symbols in range(k - 2, 1, -2):
        workers += tactics.choice_workers(
            race, space, last_symbols(protections, symbols), True, None
        )
    return workers


def last_symbols(protections: Protections, k: int) -> tuple[Protection, ...]:
    """The same request for the messages that are 0 but for their last k symbols."""
    q = protections[0].function.q
    return tuple(
        Protection(
            Function(tuple(each.values[: q**k].tolist()), each.function.name, q), each.distance
        )
        for each in protections
    )


def _greedy(needed: Matrix, k: int, q: int, redundancy: int) -> Digits | None:
    if not redundancy:
        return None if needed.any() else np.zeros((len(needed), 0), np.uint8)
    words = np.pad(message_digits(k, q), ((0, 0), (0, redundancy))).copy("C")
    candidates, competitors = candidates_for(q, redundancy).copy(), np.empty(len(words), np.int64)
    places = symbol_places(words, q) & np.uint64(2**k - 1)
    for part in pieces(range(len(words)), _MESSAGES_AT_ONCE):
        if not _choose(needed, candidates, part.start, part.stop, words, places, competitors):
            return None
    return words[:, k:]


@kernel
def _choose(
    needed: Matrix,
    candidates: Digits,
    start: int,
    stop: int,
    words: Digits,
    places: NDArray[np.uint64],
    competitors: NDArray[np.int64],
) -> bool:
    """Give each message the first parity that is far enough from the earlier codewords.

    `words`: (messages, n) gets the parities, and `places`: (messages, q) where each symbol stands.
    """
    n = words.shape[1]
    k = n - candidates.shape[1]
    for message in range(start, stop):
        count = 0
        for earlier in range(message):
            competitors[count] = earlier
            count += needed[message, earlier] > 0
        for candidate in candidates:
            for place in range(k, n):
                words[message, place] = candidate[place - k]
            for position in range(count):
                competitor, unmatched = competitors[position], ~np.uint64(0)
                for symbol in words[message]:
                    matches = unmatched & places[competitor, symbol]
                    unmatched = (unmatched + matches) | (unmatched - matches)
                if 2 * (n - popcount(~unmatched)) < needed[message, competitor]:
                    # Competitors that rule out much drift to the front.
                    competitors[position] = competitors[position // 2]
                    competitors[position // 2] = competitor
                    break
            else:
                break
        else:
            return False
        for place in range(k, n):
            places[message, words[message, place]] |= np.uint64(1) << np.uint64(place)
    return True
