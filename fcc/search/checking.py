"""Is a code an FCC, and how good?"""

import logging
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes import families
from fcc.codes.arrays import generator_of, message_digits
from fcc.codes.code import AnyCode, Code, HasCode, LongCode, code_in
from fcc.codes.cyclic import bch_redundancy
from fcc.codes.distances import Matrix, component_counts
from fcc.codes.kinds.weight_code import WeightCode
from fcc.codes.limits import MAX_LENGTH, MAX_MESSAGE_BITS, MAX_T_TO_TEST, check_errors_to_test
from fcc.codes.metrics import Space, parse_space
from fcc.codes.protection import (
    LINEAR,
    SYSTEMATIC,
    Protection,
    Protections,
    greatest_distance,
    needed_at_gap,
    needed_distances,
)
from fcc.errors import InputError, quoted
from fcc.files.function_specs import FunctionSpec, function_for
from fcc.files.protection_specs import AlsoSpec, parse_distance, parse_protections
from fcc.search.design.bounds.quick import whole_code_bound
from fcc.search.design.demands import of_messages
from fcc.search.design.race import NoCodeError
from fcc.search.design.redundancy import Case, parse_encoder


class Kept(NamedTuple):
    """A further function, the distance asked for it, and the least between its values."""

    function: str
    distance: int
    cross_distance: int | None


@dataclass(frozen=True, eq=False)
class Check:
    """What a code does for a function. Past k = 12, the sums and matrices are None.

    Attributes:
        valid: Whether it keeps every distance that was asked for.
        k: Message symbols.
        n: Symbols in a codeword.
        t: The errors that it corrects. None for a constant function.
        systematic: Whether each codeword starts with its message.
        redundancy: n − k.
        lower_bound: No code under `encoder` that keeps as much of the request has fewer parity
            symbols. A code under another encoder may.
        optimal: Whether it has no more than `encoder` needs. None if that is not settled.
        min_distance: The least distance between two codewords.
        cross_distance: The least between two with different function values.
        first_row_sum: The sum of row 0 of the distance matrix.
        upper_sum: The sum of the distances of all pairs.
        cross_sum: The same for the pairs with different values.
        offending_pairs: The messages of each pair that is too close, with shape (pairs, 2). For a
            code by weight they are weights, and a long linear code lists none.
        drm: How far apart the parities must be. None if the metric is no sum over the positions.
        distance_matrix: The distances between the codewords, with shape (q^k, q^k).
        encoder: Whose bound `lower_bound` is: "systematic", "linear" or "any".
        distance: The one that the function's values were tested for.
        also: The `function`, `distance` and `cross_distance` of each further function.
        most_values: For each d, the most values that a function can have if the code keeps them d
            apart.
        weight_distribution: For a binary linear code, its codewords of each weight from 0 to n.

    Example:
        >>> check(Code("000 011 101 111"), "or").offending_pairs.tolist()
        [[0, 1], [0, 2]]
    """

    valid: bool
    k: int
    n: int
    t: int | None
    systematic: bool
    redundancy: int
    lower_bound: int
    optimal: bool | None
    min_distance: int
    cross_distance: int | None
    first_row_sum: int | Any
    upper_sum: int | Any
    cross_sum: int | Any
    offending_pairs: NDArray[np.int64]
    drm: Matrix | None
    distance_matrix: NDArray[np.signedinteger] | Any
    encoder: str = SYSTEMATIC
    distance: int = 3
    also: tuple[Kept, ...] = ()
    most_values: dict[int, int] | None = None
    weight_distribution: tuple[int, ...] | None = None

    def __repr__(self) -> str:
        shown = ("valid", "k", "n", "t", "lower_bound", "optimal")
        return f"Check({', '.join(f'{name}={getattr(self, name)}' for name in shown)})"


def check(
    code: AnyCode | HasCode,
    function: FunctionSpec = "or",
    t: int | None = None,
    *,
    metric: str = "hamming",
    distance: int | None = None,
    also: AlsoSpec = (),
    data_distance: int = 1,
    encoder: str = "systematic",
) -> Check:
    """Tell whether a code protects a function, and how good it is.

    Args:
        code: The code, as `fcc.Code`, `fcc.code`, `fcc.read_codes` or `fcc.design` gives it.
        function: The function to protect: a `Function`, or anything that `fcc.function` takes.
        t: Errors that it must correct. The default is as many as it does, but at least 1.
        metric: "hamming", "lee", "homogeneous", "insdel", "symbol-pair" or "b-symbol:B".
        distance: In place of `t`, which means 2t + 1: how far apart different values must be.
        also: Further functions with their distances, as `fcc.design` takes them.
        data_distance: How far apart all codewords must be.
        encoder: The codes to compare it with: "systematic", "linear" or "any".

    Returns:
        A `Check`. A code that falls short is no error: its `valid` is false.

    Raises:
        InputError: An argument is wrong, or the function does not fit the code.

    Example:
        >>> check(Code("0000 0111 1011 1101"), "or")
        Check(valid=True, k=2, n=4, t=1, lower_bound=2, optimal=True)
    """
    code = code_in(code)
    space = parse_space(code.q, metric)
    encoder = parse_encoder(encoder, space)
    asked = parse_distance(None if t is None else check_errors_to_test(t), distance)
    measured = _Table(code, space) if isinstance(code, Code) else _Long(code, space, encoder)

    first = Protection(function_for(function, code), 1)
    closest = measured.cross_distance(first)
    achieved = None if closest is None else (closest - 1) // 2
    first = first._replace(distance=asked or 2 * min(max(achieved or 0, 1), MAX_T_TO_TEST) + 1)
    protections = parse_protections(first, also, data_distance)
    kept = [
        Kept(each.function.name, each.distance, measured.cross_distance(each))
        for each in protections
    ]

    # The bound is for as much of the request as the code keeps.
    distances = [min(each.distance, each.cross_distance or 1) for each in kept]
    if distance is None:
        distances[0] = (distances[0] - 1) | 1
    low, high = _least_redundancy(
        [p._replace(distance=d) for p, d in zip(protections, distances, strict=True)],
        space,
        encoder,
    )
    redundancy = code.n - code.k
    optimal: bool | None = None
    if high < redundancy:
        optimal = False
    elif low == redundancy and measured.has_encoder(encoder):
        optimal = True
    return Check(
        valid=all(each.distance <= (each.cross_distance or each.distance) for each in kept),
        k=code.k,
        n=code.n,
        t=achieved,
        systematic=measured.has_encoder(SYSTEMATIC),
        redundancy=redundancy,
        lower_bound=low,
        optimal=optimal,
        cross_distance=closest,
        encoder=encoder,
        distance=first.distance,
        also=tuple(kept[1:]),
        **measured.facts(protections),
    )


class _Table:
    def __init__(self, code: Code, space: Space) -> None:
        self._code, self._space, self._words = code, space, code.to_array()
        self._distances = space.distances(self._words)
        if not space.is_additive and families.was_reordered(code):
            logging.getLogger("fcc").warning(
                "%s has its columns reordered, to put the message first. The %s metric depends on "
                "their order, so the distances may differ from a textbook's.",
                quoted(code.name),
                space.metric,
            )

    def cross_distance(self, protection: Protection) -> int | None:
        across = self._distances[protection.values[:, None] != protection.values]
        return int(across.min()) if len(across) else None

    def has_encoder(self, encoder: str) -> bool:
        k, q = self._code.k, self._code.q
        if encoder == LINEAR and generator_of(self._words, q) is None:
            return False
        return encoder not in (SYSTEMATIC, LINEAR) or np.array_equal(
            self._words[:, :k], message_digits(k, q)
        )

    def facts(self, protections: Protections) -> dict[str, Any]:
        code, space, distances, values = (
            self._code,
            self._space,
            self._distances,
            protections[0].values,
        )
        needed = needed_distances(protections)
        is_linear = code.q == 2 and generator_of(self._words, 2) is not None
        weights = np.bincount(self._words.sum(axis=1, dtype=np.int64), minlength=code.n + 1)
        return {
            "min_distance": int(distances[distances > 0].min()),
            "first_row_sum": int(distances[0].sum()),
            "upper_sum": int(distances.sum()) // 2,
            "cross_sum": int(distances[values[:, None] != values].sum()) // 2,
            "offending_pairs": np.argwhere(np.triu(distances < needed)),
            "drm": of_messages(space, needed, code.k).required if space.is_additive else None,
            "distance_matrix": distances.astype(np.int8)
            if space.reach == 1 and not space.is_insdel
            else distances,
            "most_values": component_counts(distances),
            "weight_distribution": tuple(weights.tolist()) if is_linear else None,
        }


class _Long:
    def __init__(self, code: LongCode, space: Space, encoder: str) -> None:
        self._code = code
        if not space.is_plain or encoder != SYSTEMATIC:
            raise InputError(
                f"Past k = {MAX_MESSAGE_BITS}, a code is checked in the Hamming metric, and "
                f"against "
                "systematic codes. Drop --metric and --encoder."
            )

    def cross_distance(self, protection: Protection) -> int | None:
        if protection.is_one_to_one:
            return self._code.min_distance
        return self._code.cross_distance(protection.function)

    def has_encoder(self, encoder: str) -> bool:
        return isinstance(self._code, WeightCode) or self._code.is_systematic

    def facts(self, protections: Protections) -> dict[str, Any]:
        code, pairs = self._code, []
        if isinstance(code, WeightCode):
            for gap in range(1, min(greatest_distance(protections), code.k + 1)):
                lower = np.flatnonzero(code.distances_at(gap) < needed_at_gap(protections, gap))
                pairs += [(weight, weight + gap) for weight in lower.tolist()]
        return dict.fromkeys(
            ("first_row_sum", "upper_sum", "cross_sum", "drm", "distance_matrix")
        ) | {
            "min_distance": code.min_distance,
            "offending_pairs": np.array(sorted(pairs), np.int64).reshape(-1, 2),
            "weight_distribution": None
            if isinstance(code, WeightCode)
            else code.weight_distribution,
        }


def _least_redundancy(protections: Protections, space: Space, encoder: str) -> tuple[int, int]:
    """At least, and at most."""
    k, whole = (
        protections[0].function.k,
        [each for each in protections if each.function.is_long_identity],
    )
    if whole:
        others = [each for each in protections if each not in whole]
        low = _least_redundancy(others, space, encoder)[0] if others else 0
        packed = whole_code_bound(space, k, greatest_distance(whole)).redundancy
        return max(low, packed), bch_redundancy(k, greatest_distance(protections))
    try:
        shortest = Case(tuple(protections), space, encoder).settle()
    except NoCodeError as error:
        return error.lower_bound, MAX_LENGTH
    return shortest.bound.redundancy, shortest.redundancy
