"""Functions of more bits than a table can hold, for which each weight is a class."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.codes.counting import binomials
from fcc.codes.function import AnyFunction, log_chances_of_weights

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

    @property
    def fingerprint(self) -> bytes:
        return f"long {self.k} None".encode()

    @property
    def design_key(self) -> list[int]:
        return []
