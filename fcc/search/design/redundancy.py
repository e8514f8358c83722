"""The question that a design answers, and the search for its fewest parity symbols."""

import time
from dataclasses import dataclass, field

from fcc.choices import parse_choice
from fcc.codes.arrays import Digits
from fcc.codes.code import AnyCode
from fcc.codes.function import AnyFunction
from fcc.codes.limits import MAX_LENGTH, PRIMES
from fcc.codes.metrics import Space
from fcc.codes.protection import ANY, ENCODERS, LINEAR, SYSTEMATIC, Protection
from fcc.errors import FccError, InputError
from fcc.search.design.race import Race, Shortest, Watcher
from fcc.search.kinds import designer_for
from fcc.search.kinds.contract import AnyDesigner

SETTLING_SECONDS = 10  # for a search that the user gave no time limit


@dataclass(frozen=True)
class Case:
    """The first protection is of `--function`."""

    protections: tuple[Protection, ...]
    space: Space = field(default_factory=Space)
    encoder: str = SYSTEMATIC

    def __post_init__(self) -> None:
        self.designer.check(self)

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
    def designer(self) -> AnyDesigner:
        return designer_for(self.function)

    def new_race(self, seconds: float, watcher: Watcher | None = None) -> Race:
        """Under any encoder it is for whole codewords, and else for parities."""
        offset = self.k * (self.encoder == ANY)
        longest = MAX_LENGTH - self.function.listed_symbols + offset
        return Race(longest, time.monotonic() + seconds, watcher, offset=offset)

    def search(self, race: Race) -> None:
        self.designer.search(self, race)

    def settle(self) -> Shortest:
        race = self.new_race(SETTLING_SECONDS)
        self.search(race)
        return race.outcome()

    def verified_code(self, found: Digits, name: str | None = None) -> AnyCode:
        name = name or f"designed for {self.function.name}"
        if (code := self.designer.verified_code(self, found, name)) is None:
            raise FccError("The code that was found fails the definition. Please report this bug.")
        return code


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
