"""A code, and the arrays that hold many codes at once.

An array of `Words` has one codeword for each message along its last axis, as an integer.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.limits import MAX_LENGTH, message_bits_for
from fcc.errors import InputError, quoted

Words: TypeAlias = NDArray[np.uint64]


@dataclass(frozen=True, init=False)
class Code:
    """A binary block code: one bit string for each message, in message order.

    >>> code = Code("0000 0111 1011 1101")
    >>> code.k, code.n, code.codewords[3]
    (2, 4, '1101')
    """

    codewords: tuple[str, ...]
    name: str = field(compare=False)

    def __init__(self, codewords: str | Iterable[str], name: str = "unnamed") -> None:
        words = tuple(codewords.split() if isinstance(codewords, str) else codewords)
        message_bits_for(len(words), "codewords")
        for word in words:
            if not isinstance(word, str) or not re.fullmatch(f"[01]{{1,{MAX_LENGTH}}}", word):
                raise InputError(
                    f"{quoted(word)} is not a codeword. Give a string of 1 to {MAX_LENGTH} bits."
                )
            if len(word) != len(words[0]):
                raise InputError(f"{word} and {words[0]} differ in length. Give them one length.")
        [(commonest, uses)] = Counter(words).most_common(1)
        if uses > 1:
            raise InputError(f"The codeword {commonest} is repeated. Give each message its own.")
        object.__setattr__(self, "codewords", words)
        object.__setattr__(self, "name", name)

    @property
    def k(self) -> int:
        return len(self.codewords).bit_length() - 1

    @property
    def n(self) -> int:
        return len(self.codewords[0])


def to_words(codewords: Iterable[str]) -> Words:
    return np.array([int(word, 2) for word in codewords], np.uint64)


def to_code(words: Words, n: int, name: str) -> Code:
    return Code([f"{word:0{n}b}" for word in words.tolist()], name)


def with_messages(parities: NDArray[Any], redundancy: int) -> Words:
    """Put each message in front of its parity."""
    messages = np.arange(parities.shape[-1], dtype=np.uint64)
    words: Words = messages << np.uint64(redundancy) | parities.astype(np.uint64)
    return words


def is_systematic(words: Words, n: int) -> bool:
    redundancy = n - (len(words).bit_length() - 1)
    return bool((words >> np.uint64(redundancy) == np.arange(len(words))).all())
