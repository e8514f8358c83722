"""Every code of one length that meets a DRM, grouped by distance matrix."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words, with_messages
from fcc.codes.distances import Matrix, requirement_matrix
from fcc.codes.kinds.table_function import Function, lone_message
from fcc.codes.spectra import code_slices, matrix_ids
from fcc.errors import InputError, amount
from fcc.search.design.race import Shortest
from fcc.search.enumeration.backtracking import (
    TOO_MANY,
    TOO_SLOW,
    find_parities,
    mark_leaders,
    new_walk,
)
from fcc.search.enumeration.counting import code_count

_MAX_REDUNDANCY = 10
_MAX_STEPS = 1 << 28
_FEW_PARITY_BITS = 16  # in all: NumPy tries every choice before a kernel could load
_FEW_ENTRIES = 1 << 22


class TooManyCodesError(InputError):
    """An enumeration does not fit. The message gives its size, as far as it is known."""


@dataclass(frozen=True)
class Enumeration:
    """The codes that give message 0 the zero parity, sorted.

    Adding one word to every parity changes no distance, so each stands for 2^r codes.
    """

    redundancy: int
    parities: NDArray[np.uint16]  # (codes, messages)
    groups: NDArray[np.int64]  # (codes,): from 0, in the order of first appearance
    representatives: NDArray[np.int64]  # (groups,): the first code of each

    @property
    def code_count(self) -> int:
        return len(self.parities) << self.redundancy

    @property
    def group_sizes(self) -> NDArray[np.int64]:
        return np.bincount(self.groups) << self.redundancy

    def representative_words(self) -> Words:
        return with_messages(self.parities[self.representatives], self.redundancy)

    def all_words(self) -> tuple[Words, NDArray[np.int64]]:
        """All the codes, sorted, and the group of each."""
        shifts = np.arange(1 << self.redundancy, dtype=np.uint16)[:, None, None]
        parities = (self.parities ^ shifts).reshape(self.code_count, -1)
        order = _sorting_order(parities)
        groups = np.tile(self.groups, len(shifts))
        return with_messages(parities[order], self.redundancy), groups[order]

    def chain_leaders(self) -> NDArray[np.bool_]:
        """For each group, whether its matrix lies entrywise under no other's."""
        codes = self.parities[self.representatives]
        messages = codes.shape[1]
        if (len(codes) * messages) ** 2 <= _FEW_ENTRIES:
            matrices = np.bitwise_count(codes[:, :, None] ^ codes[:, None, :])
            return np.asarray((matrices[:, None] <= matrices).all(axis=(2, 3)).sum(axis=1) == 1)
        walk, scratch = new_walk(messages, self.redundancy), np.zeros((messages,) * 2, np.int8)
        leaders = np.zeros(len(codes), np.bool_)
        for part in code_slices(len(codes), messages << self.redundancy // 2):
            mark_leaders(walk, codes[part], scratch, leaders[part])
        return leaders


def enumerate_optimal(function: Function, t: int, shortest: Shortest) -> Enumeration:
    """All the codes with the fewest parity bits, which `shortest` must have proven."""
    redundancy, messages = shortest.parities.redundancy, len(function.values)
    check_settled(shortest)
    if lone_message(function) is not None:
        count = code_count(function.k, t)
        if count > _capacity(messages, redundancy):
            raise TooManyCodesError(f"There are {amount(count)} codes, too many to enumerate")
    return enumerate_parities(requirement_matrix(function, t), redundancy)


def check_settled(shortest: Shortest) -> None:
    if not shortest.optimal:
        raise TooManyCodesError(
            f"The fewest parity bits are {shortest.bound.redundancy} to {shortest.redundancy}, "
            "too hard to settle and enumerate"
        )


def _capacity(messages: int, redundancy: int) -> int:
    """The most codes that an enumeration may have: memory bounds it, and then the time to group."""
    return min(1 << 21, (1 << 24) // messages, (1 << 32) // messages**2) << redundancy


def enumerate_parities(required: Matrix, redundancy: int) -> Enumeration:
    messages = len(required)
    if redundancy > _MAX_REDUNDANCY or messages**2 << redundancy > 1 << 30:
        raise TooManyCodesError(
            f"{amount(messages)} messages with {redundancy} parity bits are too many to enumerate"
        )
    is_small = (messages - 1) * redundancy <= _FEW_PARITY_BITS
    parities = (_by_trying_all if is_small else _by_walking)(required, redundancy)
    hashes = matrix_ids(with_messages(parities, redundancy))
    _, firsts, by_hash = np.unique(hashes, return_index=True, return_inverse=True)
    numbers = np.argsort(np.argsort(firsts))
    return Enumeration(redundancy, parities, numbers[by_hash], np.sort(firsts))


def _by_trying_all(required: Matrix, redundancy: int) -> NDArray[np.uint16]:
    codes, choices = np.zeros((1, 1), np.uint16), np.arange(1 << redundancy, dtype=np.uint16)
    for message, needs in enumerate(required[1:], 1):
        fits = np.bitwise_count(codes[:, None] ^ choices[:, None]) >= needs[:message]
        starts, ends = np.nonzero(fits.all(axis=2))
        codes = np.column_stack([codes[starts], choices[ends]])
    return codes


def _by_walking(required: Matrix, redundancy: int) -> NDArray[np.uint16]:
    messages, limit = len(required), _capacity(len(required), redundancy)
    found = np.empty((limit >> redundancy, messages), np.uint16)
    count = find_parities(new_walk(messages, redundancy), required, found, _MAX_STEPS, False)
    if count == TOO_MANY:
        raise TooManyCodesError(f"There are more than {amount(limit)} codes, too many to enumerate")
    if count == TOO_SLOW:
        raise TooManyCodesError(
            f"The codes among {amount(1 << redundancy * messages)} choices of parities "
            "take too long to enumerate"
        )
    return found[:count][_sorting_order(found[:count])]


def _sorting_order(parities: NDArray[np.uint16]) -> NDArray[np.int64]:
    order: NDArray[np.int64] = np.lexsort(parities.T[::-1])
    return order
