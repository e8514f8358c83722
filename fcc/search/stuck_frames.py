"""The frames of a dead link, all zeros and all ones, and how far a code keeps them from it.

Adding one word to every parity keeps all distances between codewords, but changes how far
the two frames are from them. With m(P) the fewest ones in a message of the parity P, and wt the
Hamming weight, the frame of zeros is then

    min over P of m(P) + wt(P + word)

from the code, and the frame of ones likewise with all bits inverted.
"""

import logging
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import digits_of, packed, spelled, unpacked
from fcc.codes.code import AnyCode, Words, to_words
from fcc.codes.diagrams.diagram import Integers
from fcc.codes.kinds.linear_code import LinearCode
from fcc.codes.kinds.over_linear_code import OverLinearCode
from fcc.codes.kinds.table_code import Code
from fcc.codes.kinds.value_code import ValueCode
from fcc.codes.kinds.weight_code import WeightCode
from fcc.compiling.pacing import pieces
from fcc.errors import quoted

_NAMES = ("zeros", "ones")
_MOST_STATES, _MOST_SYNDROMES = 10_000_000, 5_000_000
_MOST_BITS_TO_TRY_ALL, _CLIMBS, _MOST_PARITIES_TO_CLIMB = 22, 16, 50_000
_FAR = 120  # stands for an infinite distance


class Stuck(NamedTuple):
    """A frame of all "zeros" or all "ones"."""

    bits: str
    at_least: int  # flips from the nearest codeword
    is_exact: bool

    @property
    def distance(self) -> int | None:
        return self.at_least if self.is_exact else None


class _Nearby(NamedTuple):
    """The parities of the messages near one of all zeros or all ones.

    Attributes:
        parities: All that follows the message. They are inverted for the frame of ones.
        flips: For each parity, the fewest flips of such a message.
        unlisted: No message with another parity has fewer flips.
    """

    parities: Words
    flips: Integers
    unlisted: int = _FAR

    def distances(self, words: Words) -> Integers:
        """Lower bounds on the frame's distance, with each of these words added to the parities."""
        listed = np.bitwise_count(words[:, None] ^ self.parities) + self.flips
        return np.asarray(listed.min(axis=1).clip(max=self.unlisted))


def stuck_frames(code: AnyCode) -> list[Stuck]:
    """For a binary code: the frame of zeros, and that of ones."""
    return [Stuck(name, *_distance(code, bit)) for bit, name in enumerate(_NAMES)]


def _distance(code: AnyCode, bit: int) -> tuple[int, bool]:
    if isinstance(code, Code):
        return int((code.to_array() != bit).sum(axis=1).min()), True
    if isinstance(code, LinearCode):
        return _coset_weight(code.positions.syndromes, bit)
    for nearby in _ever_more_nearby(code, bit):
        found = int(nearby._replace(unlisted=_FAR).distances(np.zeros(1, np.uint64))[0])
        if found <= nearby.unlisted:
            return found, True
    return nearby.unlisted, False


def _coset_weight(columns: Integers, bit: int) -> tuple[int, bool]:
    """The fewest columns that add up to the frame's syndrome, by meeting in the middle."""
    syndrome, ball = np.bitwise_xor.reduce(columns) * bit, np.zeros(1, np.int64)
    for radius in count():
        if np.isin(ball ^ syndrome, ball).any():
            return 2 * radius, True
        if len(ball) * len(columns) > _MOST_SYNDROMES:
            return 2 * radius + 1, False
        smaller, ball = ball, np.union1d(ball, ball[:, None] ^ columns)
        if np.isin(smaller ^ syndrome, ball).any():
            return 2 * radius + 1, True
    raise AssertionError


def _ever_more_nearby(code: AnyCode, bit: int) -> Iterator[_Nearby]:
    """All parities at once; or over a linear code, those of ever more flips, while they are few."""
    redundancy = code.n - code.k
    inverted = np.uint64(bit * ((1 << redundancy) - 1))
    if isinstance(code, OverLinearCode):
        for most in range(redundancy + 1):
            if (found := _over_linear(code, bit, most)) is None:
                return
            yield _Nearby(found[0] ^ inverted, found[1], most + 1)
        return
    if isinstance(code, ValueCode):
        parities, flips = code.parity_words, np.zeros(1, np.int64)
        for children in code.function.diagram.layers:
            flips, above = np.full(children.max() + 1, code.k), flips
            np.minimum.at(flips, children, above[:, None] + (bit, 1 - bit))
    elif isinstance(code, WeightCode):
        parities, flips = code.parity_words, np.abs(np.arange(code.k + 1) - bit * code.k)
    else:
        words = digits_of(code.codewords)
        parities, flips = packed(words[:, code.k :]), (words[:, : code.k] != bit).sum(axis=1)
    yield _Nearby(parities ^ inverted, flips)


def _over_linear(code: OverLinearCode, bit: int, most: int) -> tuple[Words, Integers] | None:
    """The parities and flips of the messages within `most` flips, or None if they are too many.

    A pass keeps the fewest flips for each node and checks. By weight, the flips are the node.
    """
    diagram, columns = code.function and code.diagram, code.linear.positions.syndromes[: code.k]
    (nodes, checks, flips), room = np.zeros((3, 1), np.int64), _MOST_STATES
    for (layer,) in pieces(range(code.k), 1):
        column, may_flip = columns[diagram.order[layer] if diagram else layer], flips < most
        bits = np.repeat([bit, 1 - bit], [len(nodes), may_flip.sum()])
        nodes, checks = (np.append(each, each[may_flip]) for each in (nodes, checks))
        flips, checks = np.append(flips, flips[may_flip] + 1), checks ^ column * bits
        nodes = diagram.layers[layer][nodes, bits] if diagram else flips
        order = np.argsort(
            keys := (nodes << code.checks | checks) * (most + 1) + flips, kind="stable"
        )
        firsts = order[np.diff(keys[order] // (most + 1), prepend=-1) > 0]
        nodes, checks, flips, room = (
            nodes[firsts],
            checks[firsts],
            flips[firsts],
            room - len(firsts),
        )
        if room < 0:
            return None
    of_values = code.unchecked.parity_words[nodes if diagram else np.abs(flips - bit * code.k)]
    sent_checks = (checks ^ code.inverted_checks).astype(np.uint64)
    return sent_checks << np.uint64(code.n - code.linear.n) | of_values, flips


def avoiding_stuck(code: AnyCode) -> AnyCode:
    """Add to the parities the word that makes the lesser of the two distances greatest."""
    if isinstance(code, LinearCode):
        logging.getLogger("fcc").warning(
            "The shortest code is %s, which is linear, so --avoid-stuck leaves it as it is.",
            quoted(code.name),
        )
        return code
    redundancy = code.n - code.k
    both = [[*_ever_more_nearby(code, bit)][-1] for bit in (0, 1)]
    best_word = _best_of_all if redundancy <= _MOST_BITS_TO_TRY_ALL else _best_by_climbing
    word = best_word(both, redundancy)
    if isinstance(code, Code):
        return Code(
            spelled(unpacked(to_words(code.codewords) ^ np.uint64(word), code.n)), code.name
        )
    assert isinstance(code, ValueCode | WeightCode | OverLinearCode)
    length = len(code.parities[0])
    parities = tuple(
        spelled(digits_of(code.parities) ^ unpacked(np.array(word, np.uint64), length))
    )
    if isinstance(code, OverLinearCode):
        return replace(
            code, parities=parities, inverted_checks=code.inverted_checks ^ word >> length
        )
    return replace(code, parities=parities)


def _merit(distances: NDArray[np.integer]) -> Integers:
    """The lesser of each two distances counts first, and then the greater."""
    return np.asarray(distances.min(axis=0).astype(np.int64) * _FAR + distances.max(axis=0))


def _best_of_all(both: list[_Nearby], redundancy: int) -> int:
    """Spread the distances over all words, one bit at a time. Of equal words, take the least."""
    distances = np.empty((2, 1 << redundancy), np.int8)
    for own, nearby in zip(distances, both, strict=True):
        own[:] = nearby.unlisted
        np.minimum.at(own, nearby.parities, nearby.flips.clip(max=_FAR).astype(np.int8))
        for bit in range(redundancy):
            halves = own.reshape(-1, 2, 1 << bit)
            np.minimum(halves, halves[:, ::-1] + 1, out=halves)
    return int(_merit(distances).argmax())


def _best_by_climbing(both: list[_Nearby], redundancy: int) -> int:
    """From some random words, change a bit while that helps. It may miss the best."""
    random, steps = np.random.default_rng(0), np.append(0, 2 ** np.arange(redundancy, dtype=object))

    def merit(words: Words) -> Integers:
        return _merit(np.array([each.distances(words) for each in both]))

    summits = []
    climbs = _CLIMBS if max(len(each.flips) for each in both) <= _MOST_PARITIES_TO_CLIMB else 1
    for word in packed(random.integers(2, size=(climbs, redundancy), dtype=np.uint8)):
        while step := merit(word ^ steps.astype(np.uint64)).argmax():
            word ^= np.uint64(steps[step])
        summits.append(word)
    return int(summits[merit(np.array(summits)).argmax()])
