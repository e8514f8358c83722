"""Functions of more bits than a table can hold, for which each weight is a class."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.codes.arrays import Digits
from fcc.codes.counting import binomials
from fcc.codes.diagrams.diagram import Diagram
from fcc.codes.function import AnyFunction, log_chances_of_weights
from fcc.codes.limits import MAX_MESSAGE_BITS, MAX_RECORD_BITS, MAX_VALUES
from fcc.errors import InputError

OF_THE_WEIGHT = (
    "or, and, nor, nand, parity, majority, threshold:T, weight, weight-distribution:T "
    "or weight-mod:M"
)


class _ByWeight(AnyFunction):
    @cached_property
    def log_class_sizes(self) -> NDArray[np.float64]:
        return np.array([math.log(size) for size in binomials(self.k)])

    def log_mean_chances(self, chance: float) -> NDArray[np.float64]:
        return log_chances_of_weights(np.arange(self.k + 1), self.k, chance)


@dataclass(frozen=True, repr=False)
class WeightFunction(_ByWeight):
    """Its value on a message of weight w is `by_weight[w]`."""

    by_weight: tuple[int, ...]
    name: str = field(compare=False)
    kind, values = "by-weight", None

    @property
    def k(self) -> int:
        return len(self.by_weight) - 1

    @cached_property
    def class_values(self) -> NDArray[np.int32]:
        return np.array(self.by_weight, np.int32)

    def _values_on(self, messages: Digits) -> NDArray[np.int64]:
        return np.asarray(np.take(self.by_weight, messages.sum(axis=-1, dtype=np.int64)))

    @cached_property
    def diagram(self) -> Diagram:
        if self.k > MAX_RECORD_BITS:
            raise InputError(
                f"k = {self.k:,} is past the limit of {MAX_RECORD_BITS} for a decision diagram. "
                f"Give {self.name} alone to design, check or ingest."
            )
        counting = [np.arange(layer + 1)[:, None] + (0, 1) for layer in range(self.k)]
        counting[-1] = np.searchsorted(self.distinct_values, self.by_weight)[counting[-1]]
        return Diagram.reduced(counting)

    @property
    def fingerprint(self) -> bytes:
        return f"long {self.k} {self.by_weight}".encode()

    def stored_columns(self) -> dict[str, Any]:
        return {"values_by_weight": self.class_values[None]}


@dataclass(frozen=True, repr=False)
class Identity(_ByWeight):
    """The whole message. Its classes serve only to draw messages."""

    bits: int
    name: str = field(default="identity", compare=False)
    kind, values = "linear", None

    @property
    def k(self) -> int:
        return self.bits

    @cached_property
    def class_values(self) -> NDArray[np.float64]:
        return np.full(self.k + 1, np.nan)

    @cached_property
    def value_count(self) -> int:
        return 1 << self.k

    def _values_on(self, messages: Digits) -> NDArray[Any]:
        """Python's integers, where NumPy's are too short."""
        places = np.array([1 << place for place in reversed(range(self.k))], object)
        return np.asarray(messages @ places.astype(np.int64 if self.k < 64 else object))

    @property
    def diagram(self) -> Diagram:
        raise InputError(
            f"Past k = {MAX_MESSAGE_BITS}, the whole message has more values than the limit of "
            f"{MAX_VALUES:,} for a decision diagram. Give identity alone to design or ingest."
        )

    @property
    def fingerprint(self) -> bytes:
        return f"long {self.k} None".encode()

    @property
    def design_key(self) -> list[int]:
        return []
