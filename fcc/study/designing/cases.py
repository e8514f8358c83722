"""The question that a design answers."""

import re
from dataclasses import dataclass

import numpy as np

from fcc.codes import by_weight
from fcc.codes.arrays import Digits, message_digits, spelled
from fcc.codes.by_weight import WeightCode
from fcc.codes.code import Code
from fcc.codes.function import Function
from fcc.codes.limits import (
    MAX_BITS_BY_WEIGHT,
    MAX_LENGTH,
    MAX_MESSAGE_BITS,
    check_errors_corrected,
    check_whole,
)
from fcc.codes.metrics import Space
from fcc.errors import FccError, InputError, quoted
from fcc.files import function_specs
from fcc.files.function_specs import FunctionSpec
from fcc.search.design.race import Race
from fcc.search.design.redundancy import shorten
from fcc.search.design.weights import shorten_by_weight

MAX_CASES = 10_000


@dataclass(frozen=True)
class Case:
    name: str
    values: tuple[int, ...]  # by message, or past k = 12, by weight
    space: Space
    k: int
    t: int
    data_distance: int

    @property
    def is_by_weight(self) -> bool:
        return self.k > MAX_MESSAGE_BITS

    @property
    def function(self) -> Function:
        return Function(self.values, self.name, self.space.q)

    @property
    def longest(self) -> int:
        """The most parity symbols that fcc can hold."""
        return MAX_LENGTH - self.k * (not self.is_by_weight)

    @property
    def admits_whole_message_codes(self) -> bool:
        """Whether a code that protects the whole message would do here too."""
        return self.data_distance <= 2 * self.t + 1

    @property
    def is_whole_message(self) -> bool:
        """Whether it is the very problem of protecting the whole message."""
        is_one_to_one = len(set(self.values)) == self.space.q**self.k
        return is_one_to_one and self.admits_whole_message_codes

    def search(self, race: Race) -> None:
        if self.is_by_weight:
            shorten_by_weight(race, np.array(self.values, np.int32), self.t)
        else:
            shorten(race, self.space, self.function, self.t, self.data_distance)

    def verified_code(self, parities: Digits) -> Code | WeightCode:
        """Check whole codewords, with no use of the demands that the search relied on."""
        values, name = np.array(self.values, np.int32), f"designed for {self.name}"
        if self.is_by_weight:
            if by_weight.corrects(parities, values, self.t):
                return WeightCode(tuple(spelled(parities)), name)
        else:
            words = np.column_stack([message_digits(self.k, self.space.q), parities])
            distances = self.space.distances(words)
            words_too_close = np.count_nonzero(distances < self.data_distance) > len(words)
            values_too_close = ((distances <= 2 * self.t) & (values[:, None] != values)).any()
            if not (words_too_close or values_too_close):
                return Code(words, name, q=self.space.q)
        raise FccError("The code that was found fails the definition. Please report this bug.")


def parse_case(spec: FunctionSpec, k: int | None, t: int, space: Space, data_distance: int) -> Case:
    apart = check_whole("--data-distance", data_distance, 1, MAX_LENGTH)
    if k is None or space.q > 2 or check_whole("--k", k, 1, MAX_BITS_BY_WEIGHT) <= MAX_MESSAGE_BITS:
        function = function_specs.function(spec, k, q=space.q)
        t = check_errors_corrected(t, function.k)
        return Case(function.name, function.values, space, function.k, t, apart)
    found = function_specs.by_weight(spec, int(k)) if isinstance(spec, str) else None
    if not found or apart > 1 or not space.is_plain:
        raise InputError(
            f"--k {k} is past the limit of {MAX_MESSAGE_BITS}. A greater k needs the Hamming "
            "metric, no --data-distance, and a function of the weight: or, and, nor, nand, parity, "
            "majority, threshold:T, weight, weight-distribution:T or weight-mod:M."
        )
    return Case(*found, space, int(k), check_errors_corrected(t, 0), apart)


def parse_wholes(flag: str, text: str) -> list[int]:
    """A list of numbers and ranges.

    >>> parse_wholes("--k", "2:4,100:100:300")
    [2, 3, 4, 100, 200, 300]
    """
    found: set[int] = set()
    for part in text.replace(" ", "").split(","):
        is_range = re.fullmatch(r"[-+]?[0-9]{1,5}(:[0-9]{1,5}){0,2}", part)
        ends = [int(end) for end in part.split(":")] if is_range else [1, 0]
        step = ends[1] if len(ends) == 3 else 1
        if ends[0] > ends[-1] or not step:
            raise InputError(
                f"{flag} is {quoted(text)}. Give whole numbers up to the limit of "
                f"{MAX_BITS_BY_WEIGHT:,} as 3, 2,4,8, 2:12 or 2:2:12 (low:step:high)."
            )
        found.update(range(ends[0], ends[-1] + 1, step))
    return sorted(found)
