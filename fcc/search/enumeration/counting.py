"""Closed-form counts for maximally-unbalanced functions. docs/theory.md has the proofs."""

from math import comb, prod
from typing import NamedTuple


class Counts(NamedTuple):
    codes: int
    dm_groups: int | None
    chain_leaders: int | None
    theorem_3_as_printed: int | None


def code_count(k: int, t: int) -> int:
    """How many optimal codes correct t errors.

    The lone message takes any of the parities. A message at distance w from it takes one that
    agrees with that parity in fewer than w places.

    >>> code_count(3, 1), code_count(2, 2)
    (432, 80)
    """
    choices = (sum(comb(2 * t, agreed) for agreed in range(w)) for w in range(1, k + 1))
    return (1 << 2 * t) * prod(parities ** comb(k, w) for w, parities in enumerate(choices, 1))


def single_error_counts(k: int) -> Counts:
    """The counts for t = 1.

    >>> single_error_counts(3)
    Counts(codes=432, dm_groups=55, chain_leaders=40, theorem_3_as_printed=33)
    """
    alpha = comb(k, 2)
    beta = (1 << k) - alpha - k - 1
    codes = code_count(k, 1)
    groups = (codes // 4 + (1 << beta)) // 2
    unsplit: int = 2**alpha * 3**beta
    unsplittable = ((2 + 2 * alpha + beta) << beta) // 2
    return Counts(codes, groups, groups - unsplit + unsplittable, unsplit + unsplittable)
