"""Design a code: the fewest parity bits first, and then the best code of that length."""

import math
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fcc.channels.levels import snr_level
from fcc.channels.snr import SNR_TYPES, parse_snr, snr_point
from fcc.choices import parse_choice
from fcc.codes.arrays import digits_of, unpacked
from fcc.codes.by_weight import WeightCode
from fcc.codes.code import Code
from fcc.codes.distances import requirement_matrix
from fcc.codes.limits import MAX_MESSAGE_BITS
from fcc.codes.metrics import parse_space
from fcc.errors import InputError, quoted
from fcc.files.function_specs import FunctionSpec
from fcc.search.design.bounds.quick import Bound
from fcc.search.design.demands import Parities
from fcc.search.design.objective import (
    RATE_OBJECTIVES,
    SUM_OBJECTIVES,
    best_code,
    rate_objective,
    sum_objective,
)
from fcc.search.design.race import Race, Watcher
from fcc.search.design.redundancy import outcome
from fcc.store.atlas import Entry, add_entry, best_entry
from fcc.store.code_rows import table_id
from fcc.store.location import StorePath, store_path
from fcc.store.opening import prepare
from fcc.study.designing.cases import Case, parse_case
from fcc.study.designing.whole_message import Whole, whole_message


@dataclass(frozen=True)
class Design:
    """A code that was verified against the definition, and what is proven about it."""

    code: Code | WeightCode  # the latter past k = 12
    redundancy: int
    lower_bound: int
    optimal: bool
    proof: str  # the argument behind `lower_bound`, for people
    whole_message_redundancy: tuple[int, int | None]  # at least, at most
    bits_saved: tuple[int, int | None]  # at least, at most; negative if `data_distance` costs more
    objective_value: float | None
    objective_optimal: bool | None

    @property
    def parities(self) -> tuple[str, ...] | None:
        """Past k = 12, the parity of each weight."""
        return self.code.parities if isinstance(self.code, WeightCode) else None


class Effort(NamedTuple):
    """How to search, whatever the case."""

    objective: str | None
    decibels: float | None
    snr_type: str
    time_limit: float
    store: Path | None


class Designed(NamedTuple):
    design: Design
    was_interrupted: bool


def design(
    function: FunctionSpec = "or",
    k: int | None = None,
    t: int = 1,
    *,
    q: int | None = None,
    metric: str = "hamming",
    data_distance: int = 1,
    objective: str | None = None,
    snr: float | str | None = None,
    snr_type: str = "ebn0",
    time_limit: float = 60,
    store: bool = False,
    db: StorePath = None,
) -> Design:
    """Do what `fcc design` does. Each argument is the flag of that name.

    >>> found = design("weight", k=4)
    >>> found.redundancy, found.optimal
    (3, True)
    """
    space = parse_space(getattr(function, "q", 2) if q is None else q, metric)
    case = parse_case(function, k, t, space, data_distance)
    effort = parse_effort(
        [case], objective, snr, snr_type, time_limit, store_path(db) if store or db else None
    )
    found, was_interrupted = solve(case, effort)
    if was_interrupted:
        raise KeyboardInterrupt
    return found


def parse_effort(
    cases: list[Case],
    objective: str | None,
    snr: float | str | None,
    snr_type: str,
    time_limit: float,
    store: Path | None,
) -> Effort:
    if objective is not None:
        objective = parse_choice("--objective", objective, SUM_OBJECTIVES + RATE_OBJECTIVES)
        if any(case.is_by_weight or not case.space.is_plain for case in cases):
            raise InputError(
                f"--objective is for binary codes in the Hamming metric, with k up to "
                f"{MAX_MESSAGE_BITS}. Drop it."
            )
    decibels = [] if snr is None else parse_snr(snr)
    if len(decibels) != (objective in RATE_OBJECTIVES):
        raise InputError(
            "--objective data-ber and func-ber need one --snr, and no other takes one."
        )
    if not 0 <= time_limit <= math.inf:
        raise InputError(
            f"--time-limit is {quoted(time_limit)}. Give a number of seconds, 0 or more."
        )
    snr_type = parse_choice("--snr-type", snr_type, SNR_TYPES)
    if store:
        prepare(store)
    return Effort(objective, float(decibels[0]) if decibels else None, snr_type, time_limit, store)


def solve(case: Case, effort: Effort, watcher: Watcher | None = None) -> Designed:
    """Ctrl-C ends the search, and gives the best code so far if there is one."""
    keys = {"function_id": table_id(case.values), "function": case.name, "k": case.k, "t": case.t}
    keys |= {"q": case.space.q, "metric": case.space.metric, "data_distance": case.data_distance}
    known = best_entry(effort.store, keys) if effort.store else None
    race = Race(case.longest, time.monotonic() + effort.time_limit, watcher)
    if known:
        race.prove(Bound(known.lower_bound, known.proof))
        words = (known.codewords or known.parities or "").split(" ")
        race.offer(digits_of(words)[:, 0 if case.is_by_weight else case.k :])
    is_whole = len(set(case.values)) == case.space.q**case.k and case.admits_whole_message_codes
    whole = Whole(known.whole_message_least, known.whole_message_most) if known else None
    if not whole and not is_whole:
        whole = whole_message(case.space, case.k, case.t)
    value, proven, was_interrupted = None, None, False
    try:
        if not (race.best and race.is_settled):
            case.search(race)
        if whole and whole.parities and case.admits_whole_message_codes:
            race.offer(whole.parities.digits)
        if effort.objective:
            race.best, value, proven = _best_of_length(
                case, effort, outcome(race).parities, race.deadline
            )
    except KeyboardInterrupt:
        if race.best is None:
            raise
        was_interrupted = True

    shortest = outcome(race)
    redundancy, (low, proof) = shortest.parities.redundancy, shortest.bound
    code = case.verified_code(shortest.parities.digits)
    least, most = (low, redundancy) if is_whole or not whole else whole[:2]
    if case.admits_whole_message_codes:
        least = max(least, low)
    saved = (
        (0, 0) if is_whole else (least - redundancy, None if most is None else most - redundancy)
    )
    found = Design(
        code, redundancy, low, shortest.optimal, proof, (least, most), saved, value, proven
    )
    if effort.store:
        listed = (
            None if each is None else " ".join(each) for each in (code.codewords, found.parities)
        )
        add_entry(effort.store, keys, Entry(redundancy, low, proof, least, most, *listed))
    return Designed(found, was_interrupted)


def _best_of_length(
    case: Case, effort: Effort, start: Parities, deadline: float
) -> tuple[Parities, float, bool]:
    name, n = str(effort.objective), case.k + start.redundancy
    goal = sum_objective(name, n)
    if effort.decibels is not None:
        level = snr_level("awgn", snr_point(effort.decibels, effort.snr_type, case.k, n))
        goal = rate_objective(name, case.k, np.array(level.pairwise_errors(n)))
    required = requirement_matrix(case.function, case.t, case.data_distance)
    words, value, proven = best_code(goal, case.function, required, start, deadline)
    shown = round(value) if effort.decibels is None else value
    return Parities(unpacked(words, start.redundancy)), shown, proven
