"""Put the optimal codes of a function in the store: all of them if they fit, or else the best."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import spelled
from fcc.codes.code import AnyCode, Words
from fcc.codes.distances import requirement_matrix
from fcc.codes.families import shortest_bch, standard_code
from fcc.codes.function import AnyFunction, Function, LongFunction, lone_message
from fcc.codes.kinds.weight_code import WeightCode
from fcc.errors import InputError, counted
from fcc.search.design.objective import SUM_OBJECTIVES, improve, sum_objective
from fcc.search.design.race import Shortest
from fcc.search.design.redundancy import SETTLING_SECONDS, correcting
from fcc.search.enumeration.front import front_codes, front_size, spaced
from fcc.search.enumeration.optimal import Enumeration, TooManyCodesError, enumerate_optimal
from fcc.store.code_rows import code_id, code_ids, code_rows, group_rows, name_rows, rows_of_codes
from fcc.store.inventory import Groups, known_ids, stored_code_ids, stored_codes, stored_groups
from fcc.store.recorder import Recorder

MAX_STORED_CODES = 100_000
_MAX_FRONT_PAIRS = 1 << 29


@dataclass(frozen=True)
class Catalogue:
    """The codes to select from."""

    summary: str
    groups: Groups | None
    front: NDArray[np.int64]  # code ids, from the greatest upper sum to the greatest cross sum


def catalogue(function: AnyFunction, t: int, recorder: Recorder, needs_groups: bool) -> Catalogue:
    """With `needs_groups`, refuse a function whose codes cannot be enumerated."""
    if not isinstance(function, Function):
        return _long_code(function, t, recorder)
    groups = stored_groups(recorder.path, function, t)
    if groups is None:
        shortest = correcting(function, t).settle()
        try:
            _store_enumeration(function, enumerate_optimal(function, t, shortest), recorder)
        except TooManyCodesError as error:
            if needs_groups:
                raise InputError(
                    f"{error}, so there are no groups to select from. Use --select pareto, "
                    "or give your own codes with --codes."
                ) from None
            if (lone := lone_message(function)) is not None:
                return _built_front(function, t, lone, recorder, str(error))
            return _designed(function, t, shortest, recorder, str(error))
        groups = stored_groups(recorder.path, function, t)
    assert groups is not None
    summary = (
        f"{counted(groups.code_count, 'optimal code')} with "
        f"{counted(groups.n - function.k, 'parity bit')}, in "
        f"{counted(len(groups.code_ids), 'group')}; "
        f"{counted(int(groups.is_chain_leader.sum()), 'chain leader')}; "
        f"{counted(len(groups.front), 'point')} on the Pareto front."
    )
    return Catalogue(summary, groups, groups.front)


def store_codes(
    function: AnyFunction, codes: Sequence[AnyCode], origin: str, recorder: Recorder
) -> NDArray[np.int64]:
    """Returns the id of each. Of equal codes, the first one's name counts."""
    ids = np.array([code_id(function, code) for code in codes], np.int64)
    firsts = np.sort(np.unique(ids, return_index=True)[1])
    stored = set(known_ids(recorder.path, ids))
    for tables in rows_of_codes(
        function, {int(ids[i]): codes[i] for i in firsts if ids[i] not in stored}
    ):
        recorder.add(tables)
    recorder.add(name_rows(ids[firsts], [codes[first].name for first in firsts], origin))
    recorder.flush()
    return ids


def _store_words(
    function: Function, n: int, words: Words, names: list[str], origin: str, recorder: Recorder
) -> NDArray[np.int64]:
    """Returns the ids of the distinct ones, in order."""
    ids = code_ids(function, n, words)
    firsts = np.sort(np.unique(ids, return_index=True)[1])
    new = firsts[~np.isin(ids[firsts], known_ids(recorder.path, ids))]
    if len(new):
        recorder.add(code_rows(function, n, words[new], ids[new]))
    recorder.add(name_rows(ids[firsts], [names[first] for first in firsts], origin))
    recorder.flush()
    return ids[firsts]


def _store_enumeration(function: Function, found: Enumeration, recorder: Recorder) -> None:
    n = function.k + found.redundancy
    if found.code_count <= MAX_STORED_CODES:
        words, groups = found.all_words()
    else:
        words, groups = found.representative_words(), np.arange(len(found.representatives))
    members = [0] * len(found.representatives)
    names = []
    for group in groups.tolist():
        members[group] += 1
        names.append(
            f"group {group + 1}" + (f", code {members[group]}" if members[group] > 1 else "")
        )
    ids = code_ids(function, n, words)
    rows = code_rows(function, n, words, ids) | name_rows(ids, names, "enumerated")
    firsts = np.unique(groups, return_index=True)[1]
    recorder.add(
        rows | group_rows(rows["_codes"], firsts, found.group_sizes, found.chain_leaders())
    )
    recorder.flush()


def _built_front(function: Function, t: int, lone: int, recorder: Recorder, why: str) -> Catalogue:
    k, size = function.k, front_size(function.k, t)
    points = spaced(size, 2 * _MAX_FRONT_PAIRS // 4**k)
    names = [f"front {point + 1}" for point in points]
    ids = _store_words(
        function, k + 2 * t, front_codes(k, t, lone, points), names, "front", recorder
    )
    stored = f", of which {len(points)} evenly spaced ones are stored" if len(points) < size else ""
    return Catalogue(f"{why}. Built the Pareto front directly: {size:,} points{stored}.", None, ids)


def _designed(
    function: Function, t: int, shortest: Shortest, recorder: Recorder, why: str
) -> Catalogue:
    redundancy = shortest.parities.redundancy
    n = function.k + redundancy
    # A search that ends by the clock may end elsewhere next time, so its first answers stand.
    ids = stored_code_ids(recorder.path, function, t, "designed")
    if not len(ids):
        required, start = requirement_matrix(function, t), shortest.parities
        words = [
            improve(
                sum_objective(name, n),
                function,
                required,
                start,
                time.monotonic() + SETTLING_SECONDS,
            ).words
            for name in SUM_OBJECTIVES
        ]
        names = [f"designed for {name}" for name in SUM_OBJECTIVES]
        ids = _store_words(function, n, np.array(words), names, "designed", recorder)
    return Catalogue(
        f"{why}. Designed {len(ids)} with {redundancy} parity bits instead.", None, ids
    )


def _long_code(function: LongFunction, t: int, recorder: Recorder) -> Catalogue:
    if function.is_long_identity:
        name = shortest_bch(function.k, t)
        ids = store_codes(function, [standard_code(name)[0]], "designed", recorder)
        return Catalogue(f"took {name}, the shortest BCH code.", None, ids)
    ids = stored_code_ids(recorder.path, function, t, "designed")
    if not len(ids):
        parities = correcting(function, t).settle().parities
        code = WeightCode(
            tuple(spelled(parities.digits)),
            f"FCC ({function.k + parities.redundancy},{function.k})",
        )
        ids = store_codes(function, [code], "designed", recorder)
    redundancy = min(code.n for code in stored_codes(recorder.path, ids).values()) - function.k
    return Catalogue(
        f"designed a code by weight with {counted(redundancy, 'parity bit')}.", None, ids
    )
