"""The question that a design answers, and the search for its fewest parity symbols."""

import time
from dataclasses import dataclass, field

import numpy as np

from fcc.choices import parse_choice
from fcc.codes.arrays import Digits, generator_of, message_digits, spelled
from fcc.codes.code import Code
from fcc.codes.function import AnyFunction
from fcc.codes.kinds import weight_code as by_weight
from fcc.codes.kinds.weight_code import WeightCode
from fcc.codes.limits import MAX_LENGTH, MAX_MESSAGE_BITS, PRIMES
from fcc.codes.metrics import Space
from fcc.codes.protection import ANY, ENCODERS, LINEAR, SYSTEMATIC, Protection, needed_distances
from fcc.errors import FccError, InputError
from fcc.files.function_specs import OF_THE_WEIGHT
from fcc.search.design import any_encoders, insdel, linear_encoders, systematic, weights
from fcc.search.design.race import Race, Shortest, Watcher

SETTLING_SECONDS = 10  # for a search that the user gave no time limit


@dataclass(frozen=True)
class Case:
    """The first protection is of `--function`."""

    protections: tuple[Protection, ...]
    space: Space = field(default_factory=Space)
    encoder: str = SYSTEMATIC

    def __post_init__(self) -> None:
        if self.is_by_weight and (
            any(each.is_one_to_one for each in self.protections)
            or not self.space.is_plain
            or self.encoder != SYSTEMATIC
        ):
            raise InputError(
                f"--k {self.k} is past the limit of {MAX_MESSAGE_BITS}. A greater k needs the "
                f"Hamming "
                "metric, the systematic encoder, no --data-distance, and a function of the weight: "
                f"{OF_THE_WEIGHT}."
            )

    @property
    def function(self) -> AnyFunction:
        return self.protections[0].function

    @property
    def k(self) -> int:
        return self.function.k

    @property
    def distance(self) -> int:
        return self.protections[0].distance

    @property
    def t(self) -> int:
        return (self.distance - 1) // 2

    @property
    def also(self) -> str | None:
        """The further functions, for people."""
        return "; ".join(map(str, self.protections[1:])) or None

    @property
    def is_by_weight(self) -> bool:
        return self.function.values is None

    def new_race(self, seconds: float, watcher: Watcher | None = None) -> Race:
        """Under any encoder it is for whole codewords, and else for parities."""
        offset = self.k * (self.encoder == ANY)
        longest = MAX_LENGTH if self.is_by_weight else MAX_LENGTH - self.k + offset
        return Race(longest, time.monotonic() + seconds, watcher, offset=offset)

    def search(self, race: Race) -> None:
        method = {ANY: any_encoders, LINEAR: linear_encoders}.get(self.encoder)
        if method is None:
            method = (
                weights if self.is_by_weight else insdel if self.space.is_insdel else systematic
            )
        race.run(method.start(race, self.space, self.protections))

    def settle(self) -> Shortest:
        race = self.new_race(SETTLING_SECONDS)
        self.search(race)
        return race.outcome()

    def verified_code(self, found: Digits) -> Code | WeightCode:
        """Check whole codewords, with no use of the demands that the search relied on."""
        name, q = f"designed for {self.function.name}", self.space.q
        if self.is_by_weight:
            if by_weight.protects(found, self.protections):
                return WeightCode(tuple(spelled(found)), name)
        else:
            words = (
                found
                if self.encoder == ANY
                else np.column_stack([message_digits(self.k, q), found])
            )
            is_far_enough = (
                self.space.distances(words) >= needed_distances(self.protections)
            ).all()
            if is_far_enough and (self.encoder != LINEAR or generator_of(words, q) is not None):
                return Code(words, name, q=q)
        raise FccError("The code that was found fails the definition. Please report this bug.")


def correcting(function: AnyFunction, t: int) -> Case:
    """The plain case: one binary function, and t errors."""
    return Case((Protection(function, 2 * t + 1),))


def parse_encoder(name: str, space: Space) -> str:
    encoder = parse_choice("--encoder", name, ENCODERS)
    if encoder == LINEAR and (space.q not in PRIMES or space.is_insdel):
        raise InputError(
            "--encoder linear needs a prime q, and a metric other than insdel. Use systematic or "
            "any."
        )
    return encoder
