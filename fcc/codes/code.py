"""What a code of any kind must answer, and the arrays that hold many codes at once.

An array of `Words` has one codeword for each message along its last axis, as an integer.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, NamedTuple, Protocol, Self, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits
from fcc.codes.function import AnyFunction
from fcc.errors import InputError, quoted

Words: TypeAlias = NDArray[np.uint64]


class CodeSet(NamedTuple):
    """Codes of one kind and length, as the store takes them."""

    names: Sequence[str]
    fingerprints: Sequence[bytes]  # hashed into `code_id`, so they must never change
    columns: Callable[[NDArray[np.int64]], dict[str, Any]]  # of `_codes`, for the codes chosen


OVER_LINEAR = "_over_linear"  # ends the title of a listing whose first words are checks


class Listing(NamedTuple):
    """Words as a file holds them, each under what it belongs to."""

    title: str
    header: tuple[str, str]
    keys: Sequence[str]
    words: Sequence[str]


def generator_listing(rows: Sequence[str]) -> Listing:
    return Listing("generator", ("message symbol", "row"), [], rows)


class AnyCode(ABC):
    """A block code.

    Attributes:
        kind: Its name in the store, and in the tables of `search`, `decoding` and `estimation`.
        name: What the store and the report call it.
        q: Symbols in the alphabet.
        codewords: In message order, or None where they are too many to list.
        parities: That of each class of messages, or None where the parity follows from more.
        function: The one from whose value the parity follows, if it does.
    """

    kind: ClassVar[str]
    name: str
    q: int = 2
    codewords: tuple[str, ...] | Any
    parities: tuple[str, ...] | Any
    function: AnyFunction | None = None

    def __repr__(self) -> str:
        return f"{type(self).__name__}(k={self.k}, n={self.n}, name={quoted(self.name)})"

    @property
    @abstractmethod
    def k(self) -> int:
        """Message symbols."""

    @property
    @abstractmethod
    def n(self) -> int:
        """Symbols in a codeword."""

    @abstractmethod
    def encode(self, messages: Digits) -> Digits:
        """From shape (…, k) to (…, n)."""

    @abstractmethod
    def cross_distance(self, function: AnyFunction) -> int | None:
        """The least Hamming distance between codewords with different values, if there are any.

        Under a decision diagram it may be only a lower bound. `search` can tell.
        """

    @abstractmethod
    def listing(self) -> Listing:
        """What a file must hold to give the code back."""

    def outline(self) -> tuple[str, Sequence[str]]:
        """For a terminal: a title, and the entries under it."""
        listing = self.listing()
        return listing.title, listing.words

    @property
    def linear_part(self) -> "LongCode | None":
        """The linear code whose checks it sends before a parity by value, if there is one."""
        return None

    def misfit(self, function: AnyFunction) -> str | None:
        """Why it cannot be judged by this function of the same k, and the cure; or None."""
        return None

    @classmethod
    @abstractmethod
    def as_sets(cls, codes: Sequence[Self], function: AnyFunction) -> list[CodeSet]:
        """For the store, in the same order."""

    @classmethod
    @abstractmethod
    def from_definition(cls, definition: str, name: str, function: AnyFunction) -> Self:
        """From the text that the store has for it."""


class LongCode(AnyCode):
    """A binary code that the store keeps by its definition, and not by its codewords."""

    codewords = None

    @property
    @abstractmethod
    def definition(self) -> str:
        """What the store keeps. It must never change."""

    @property
    def identity(self) -> str:
        """The definition without any names, which is hashed into `code_id`."""
        return self.definition

    @property
    @abstractmethod
    def min_distance(self) -> int:
        """The least distance between two codewords."""

    @classmethod
    def as_sets(cls, codes: Sequence[Self], function: AnyFunction) -> list[CodeSet]:
        return [code._as_set(function) for code in codes]

    def _as_set(self, function: AnyFunction) -> CodeSet:
        def columns(_: NDArray[np.int64]) -> dict[str, Any]:
            return {
                "n": self.n,
                "kind": self.kind,
                "definition": self.definition,
                "min_distance": self.min_distance,
                "cross_distance": float(self.cross_distance(function) or np.nan),
            }

        return CodeSet([self.name], [f"{self.kind} {self.identity}".encode()], columns)


def check_binary(q: int) -> None:
    if q != 2:
        raise InputError(
            f"Simulation and decoding are binary, and this has q = {q}. "
            "Other alphabets are for `design` and `check`."
        )


def to_words(codewords: Iterable[str]) -> Words:
    return np.array([int(word, 2) for word in codewords], np.uint64)


def with_messages(parities: NDArray[Any], redundancy: int) -> Words:
    """Put each message in front of its parity."""
    messages = np.arange(parities.shape[-1], dtype=np.uint64)
    words: Words = messages << np.uint64(redundancy) | parities.astype(np.uint64)
    return words


def is_systematic(words: Words, n: int) -> bool:
    redundancy = n - (len(words).bit_length() - 1)
    return bool((words >> np.uint64(redundancy) == np.arange(len(words))).all())


@runtime_checkable
class HasCode(Protocol):
    """Such as a `Design`."""

    @property
    def code(self) -> AnyCode: ...


def code_in(given: AnyCode | HasCode) -> AnyCode:
    code = given.code if isinstance(given, HasCode) else given
    if not isinstance(code, AnyCode):
        raise InputError("Give a Code first, such as fcc.code('hamming:7,4') or fcc.Code(array).")
    return code
