"""What it takes to protect the whole message, which an FCC is measured against."""

import time
from functools import lru_cache
from typing import NamedTuple

from fcc.codes.cyclic import bch_redundancy
from fcc.codes.limits import MAX_MESSAGE_BITS
from fcc.codes.metrics import Space
from fcc.search.design.bounds.quick import whole_code_bound
from fcc.search.design.demands import Parities
from fcc.search.design.race import Race
from fcc.study.designing.cases import Case

_SECONDS = 1.0


class Whole(NamedTuple):
    """Bounds on the parity symbols, and the best parities if they are at hand."""

    least: int
    most: int | None
    parities: Parities | None = None


def identity_case(space: Space, k: int, t: int) -> Case:
    return Case("identity", tuple(range(space.q**k)), space, k, t, 1)


@lru_cache(maxsize=64)
def whole_message(space: Space, k: int, t: int, seconds: float = _SECONDS) -> Whole:
    if k > MAX_MESSAGE_BITS:
        return Whole(whole_code_bound(space, k, 2 * t + 1).redundancy, bch_redundancy(k, t))
    case = identity_case(space, k, t)
    race = Race(case.longest, time.monotonic() + seconds)
    case.search(race)
    return Whole(race.low(), None if race.best is None else race.best.redundancy, race.best)
