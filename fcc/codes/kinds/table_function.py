"""A function by its table of values. Each message is a class."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits
from fcc.codes.diagrams.diagram import Diagram
from fcc.codes.function import AnyFunction, log_chances_of_weights
from fcc.codes.limits import digits_for, message_bits_for
from fcc.codes.records import Origin


@dataclass(frozen=True, repr=False)
class Function(AnyFunction):
    """A function of a message of k symbols, as `fcc.function` makes it.

    Two functions are equal when their values are, whatever their names.

    Attributes:
        values: The value on each message. A message is read most significant symbol first.
        name: What the store and the report call it.
        q: Symbols in the alphabet.
        k: Message symbols.
        origin: Its record and its formula, if it was made with `fields`.

    Raises:
        InputError: There are not q^k values, or they are past the limit.

    Example:
        >>> Function((0, 1, 1, 1), "or")
        Function(name='or', k=2)
    """

    values: tuple[int, ...] = field(repr=False)
    name: str = field(compare=False)
    q: int = field(default=2, repr=False)
    origin: Origin | None = field(default=None, compare=False, kw_only=True)
    kind = "table"

    def __post_init__(self) -> None:
        message_bits_for(len(self.values), "function values", self.q)

    @property
    def k(self) -> int:
        return digits_for(len(self.values), self.q)

    @cached_property
    def class_values(self) -> NDArray[np.int32]:
        return np.array(self.values, np.int32)

    @property
    def listed_symbols(self) -> int:
        return self.k

    def _values_on(self, messages: Digits) -> NDArray[np.int64]:
        return np.asarray(np.take(self.values, messages @ self.q ** np.arange(self.k)[::-1]))

    @cached_property
    def diagram(self) -> Diagram:
        tree = [np.arange(2 << layer) for layer in range(self.k - 1)]
        ends = np.searchsorted(self.distinct_values, self.values)
        return Diagram.reduced([children.reshape(-1, 2) for children in (*tree, ends)])

    def log_mean_chances(self, chance: float) -> NDArray[np.float64]:
        weights = np.bitwise_count(np.arange(len(self.values))).astype(np.int64)
        return log_chances_of_weights(weights, self.k, chance)

    @property
    def fingerprint(self) -> bytes:
        return self.class_values.astype("<i4").tobytes()

    def stored_columns(self) -> dict[str, Any]:
        from fcc.codes.spectra import spectra

        uncoded = np.arange(len(self.values), dtype=np.uint64)[None]
        cross_pairs = spectra(uncoded, self.k, self).cross_pairs.astype(np.int32)
        return {"truth_table": self.class_values[None], "cross_pairs": cross_pairs}

    @property
    def log_class_sizes(self) -> NDArray[np.float64]:
        return np.zeros(len(self.values))


def lone_message(function: AnyFunction) -> int | None:
    """For a maximally-unbalanced function, the one message whose value differs from the rest."""
    sizes = Counter(function.values)
    rarest = min(sizes, key=sizes.__getitem__)
    return function.values.index(rarest) if len(sizes) == 2 and sizes[rarest] == 1 else None
