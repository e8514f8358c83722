"""Clauses that choose the codewords among all words of one length.

They assume nothing of the metric or the encoder. Messages that no function tells apart are one
class, which only needs enough words. That spares the solver every order of them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from math import comb

import numpy as np
from pysat.card import CardEnc, EncType
from pysat.formula import IDPool

from fcc.codes.arrays import Digits, message_digits
from fcc.codes.metrics import Space
from fcc.codes.protection import Protection, Protections, greatest_distance, joint_ranks

Clauses = Iterator[list[int]]

_MOST_WORDS = {True: 1 << 15, False: 1 << 10}  # by whether the encoder is systematic
_MOST_CLAUSES = 3_000_000
_FEW_LABELS = 6


class WordChoice:
    def __init__(self, space: Space, protections: Protections, is_systematic: bool, n: int) -> None:
        self._space, self._protections, self._is_systematic, self._n = (
            space,
            protections,
            is_systematic,
            n,
        )
        self._k = protections[0].function.k
        coarse = [each for each in protections if not each.function.is_one_to_one]
        self._classes = joint_ranks(coarse) if coarse else np.zeros(space.q**self._k, np.int64)
        if is_systematic:
            self._classes = np.arange(space.q**self._k)
        self._firsts = np.unique(self._classes, return_index=True)[1]
        self._pool = IDPool()

    @property
    def fits(self) -> bool:
        words, choices = self._space.q**self._n, 1 if self._is_systematic else len(self._firsts)
        radius = greatest_distance(self._protections) - 1
        if self._space.is_insdel:
            close = comb(self._n, min(radius // 2, self._n // 2))
        else:
            close = min(words, comb(self._n + radius, radius) * (self._space.q - 1) ** radius)
        return bool(
            words <= _MOST_WORDS[self._is_systematic]
            and words * close * choices**2 <= _MOST_CLAUSES
        )

    def _choices(self, word: int) -> Iterable[int]:
        """The classes that may have a word."""
        if self._is_systematic:
            return [word // self._space.q ** (self._n - self._k)]
        return range(len(self._firsts))

    def _words_of(self, own: int) -> range:
        each = self._space.q ** (self._n - self._k)
        return (
            range(own * each, (own + 1) * each)
            if self._is_systematic
            else range(self._space.q**self._n)
        )

    def parities(self, model: list[int]) -> Digits:
        """Or the whole codewords, if the encoder is not systematic."""
        holds, chosen = set(model), np.empty(len(self._classes), np.int64)
        for own in range(len(self._firsts)):
            messages = np.flatnonzero(self._classes == own)
            words = [word for word in self._words_of(own) if self._pool.id((word, own)) in holds]
            chosen[messages] = words[: len(messages)]
        return message_digits(self._n, self._space.q)[chosen, self._k * self._is_systematic :]

    def clauses(self) -> Clauses:
        sizes = np.bincount(self._classes)
        for own, size in enumerate(sizes.tolist()):
            literals = [self._pool.id((word, own)) for word in self._words_of(own)]
            if size == 1:
                yield literals
            else:
                yield from CardEnc.atleast(
                    literals, size, vpool=self._pool, encoding=EncType.cardnetwrk
                ).clauses
        if not self._is_systematic:
            for word in range(self._space.q**self._n):
                yield from self._at_most_one(
                    [self._pool.id((word, own)) for own in self._choices(word)]
                )
            if not self._space.is_insdel:  # Adding a word to all changes no distance.
                yield [self._pool.id((0, int(sizes.argmin())))]
        for protection in self._protections:
            yield from self._keep_apart(protection)

    def _keep_apart(self, protection: Protection) -> Clauses:
        values = protection.values[self._firsts].tolist()
        is_by_word = protection.function.is_one_to_one and not self._is_systematic
        for group in self._close_groups(protection.distance):
            by_label = defaultdict(list)
            for word in group:
                for own in self._choices(word):
                    by_label[word if is_by_word else values[own]].append(self._pool.id((word, own)))
            if len(by_label) > 1:
                flags = [self._pool.id() for _ in by_label]
                for flag, literals in zip(flags, by_label.values(), strict=True):
                    yield from ([-literal, flag] for literal in literals)
                yield from self._at_most_one(flags)

    def _close_groups(self, distance: int) -> Iterable[Iterable[int]]:
        """Words that are all too close to each other. Every such pair is in some group."""
        words = message_digits(self._n, self._space.q)
        if not self._space.is_insdel:
            return list(np.argwhere(np.triu(self._space.distances(words) < distance, 1)).tolist())
        sharing = defaultdict(set)
        length = max(self._n - (distance - 1) // 2, 0)
        for kept in combinations(range(self._n), length):
            subsequences = words[:, kept] @ self._space.q ** np.arange(length)
            for word, subsequence in enumerate(subsequences.tolist()):
                sharing[subsequence].add(word)
        return map(sorted, sharing.values())

    def _at_most_one(self, literals: list[int]) -> Clauses:
        if len(literals) <= _FEW_LABELS:
            yield from ([-one, -other] for one, other in combinations(literals, 2))
        else:
            yield from CardEnc.atmost(
                literals, 1, vpool=self._pool, encoding=EncType.seqcounter
            ).clauses
