"""The best code of a given length, by a sum of distances or a union bound."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words, with_messages
from fcc.codes.distances import (
    Matrix,
    cross_pairs,
    distance_matrix,
    message_distances,
    requirement_matrix,
)
from fcc.codes.function import AnyFunction
from fcc.codes.kinds.table_function import lone_message
from fcc.codes.priors import Prior
from fcc.codes.spectra import spectra
from fcc.search.design.demands import Parities
from fcc.search.design.solvers.annealing import anneal
from fcc.search.enumeration.front import front_codes
from fcc.search.enumeration.optimal import TooManyCodesError, enumerate_parities

SUM_OBJECTIVES = ("upper-sum", "cross-sum")
RATE_OBJECTIVES = ("data-ber", "func-ber")


@dataclass(frozen=True)
class Objective:
    """A total over pairs of messages: the pair's weight times a term for its distance."""

    name: str
    terms: NDArray[np.float64]  # (n,): distance d at index d − 1
    shares: NDArray[np.float64] | None = None  # of the messages, if they are not equally likely

    @property
    def sign(self) -> int:
        """What turns the total into a cost."""
        return -1 if self.name in SUM_OBJECTIVES else 1

    def weight(self, pairs: Any, cross: Any, differing_message_bits: Any) -> Any:
        if self.name == "upper-sum":
            return pairs
        return differing_message_bits if self.name == "data-ber" else cross

    def pair_weights(self, function: AnyFunction) -> NDArray[np.float64]:
        """For each ordered pair: half its weight, or more if the first message is a likely one."""
        weights = self.weight(1, cross_pairs(function), message_distances(function.k))
        likelier = 1 if self.shares is None else len(self.shares) * self.shares[:, None]
        return np.asarray(weights * likelier / 2)

    def totals(self, words: Words, function: AnyFunction) -> NDArray[np.float64]:
        if self.shares is not None:
            weights, terms = self.pair_weights(function), np.append(0, self.terms)
            return np.array([(weights * terms[distance_matrix(code)]).sum() for code in words])
        counts = spectra(words, len(self.terms), function)
        weights = self.weight(counts.pairs, counts.cross_pairs, counts.differing_message_bits)
        return np.asarray((weights * self.terms).sum(axis=1))


def sum_objective(name: str, n: int) -> Objective:
    return Objective(name, np.arange(1.0, n + 1))


def rate_objective(name: str, prior: Prior, pairwise_errors: NDArray[np.float64]) -> Objective:
    """The union bound on a rate, given the chance of mistaking a word d away, for d = 1 … n."""
    k = prior.function.k
    terms = pairwise_errors * 2 / (1 << k) / (k if name == "data-ber" else 1)
    return Objective(name, terms, None if prior.is_uniform else prior.shares)


class Best(NamedTuple):
    words: Words
    value: float
    proven: bool


def best_code(
    objective: Objective, function: AnyFunction, required: Matrix, start: Parities, deadline: float
) -> Best:
    """The best of the codes that have the length of `start` and meet `required`."""
    redundancy, lone = start.redundancy, lone_message(function)
    if lone is not None and objective.name == "upper-sum":
        t = redundancy // 2
        if redundancy == 2 * t and (required == requirement_matrix(function, t)).all():
            return _pick(objective, function, front_codes(function.k, t, lone, [0]), proven=True)
    try:
        everything = enumerate_parities(required, redundancy).representative_words()
    except TooManyCodesError:
        return improve(objective, function, required, start, deadline)
    return _pick(objective, function, everything, proven=True)


def improve(
    objective: Objective, function: AnyFunction, required: Matrix, start: Parities, deadline: float
) -> Best:
    """Search from `start`. The result is proven best only if it meets a bound."""
    redundancy = start.redundancy
    limit = _unbeatable_total(objective, function, redundancy)
    best = _pick(objective, function, with_messages(start.words[None], redundancy), proven=False)
    if not np.isclose(best.value, limit, rtol=1e-12, atol=0):
        costs = _pair_costs(objective, function.k, redundancy, required)
        found = anneal(start, required, function.class_values, costs, objective.shares, deadline)
        best = _pick(objective, function, with_messages(found[None], redundancy), proven=False)
    return best._replace(proven=bool(np.isclose(best.value, limit, rtol=1e-12, atol=0)))


def _pick(objective: Objective, function: AnyFunction, words: Words, proven: bool) -> Best:
    """The best of these codes; among equals, the one with the greatest sums."""
    totals = objective.totals(words, function)
    tied = np.flatnonzero(np.isclose(totals, totals[(objective.sign * totals).argmin()], 1e-12, 0))
    sums = (sum_objective(name, len(objective.terms)) for name in SUM_OBJECTIVES)
    chosen = tied[np.argmax(sum(each.totals(words[tied], function) for each in sums))]
    return Best(words[chosen], float(totals[chosen]), proven)


def _unbeatable_total(objective: Objective, function: AnyFunction, redundancy: int) -> float:
    """The total if every parity column split as many pairs as it possibly could."""
    distances = message_distances(function.k)
    if objective.name == "upper-sum":
        return float(distances.sum() // 2 + redundancy * len(distances) ** 2 // 4)
    by_distance = np.bincount(distances.ravel(), objective.pair_weights(function).ravel())[1:]
    return float(by_distance @ objective.terms[redundancy:])


def _pair_costs(
    objective: Objective, k: int, redundancy: int, required: Matrix
) -> NDArray[np.float64]:
    """Costs by (cross, message distance, parity distance), scaled so that steps are up to 1."""
    cross, apart, parity_apart = np.indices((2, k + 1, redundancy + 1))
    terms = objective.terms[np.maximum(apart + parity_apart - 1, 0)]
    if objective.name == "func-ber":
        # No valid code has a closer cross pair. Uncapped, such pairs would set the scale.
        terms = np.minimum(terms, objective.terms[required.max()])
    costs: NDArray[np.float64] = objective.sign * objective.weight(1, cross, apart) * terms
    return costs / (float(np.abs(np.diff(costs)).max()) or 1.0)
