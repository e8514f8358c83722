"""What all long codes share: the Monte Carlo of drawn weights, and the uncoded rates."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Self, cast

import numpy as np

from fcc.channels.channel import Channel, Symbols
from fcc.channels.levels import Level
from fcc.channels.long_noise import frame_key, hit_limits, limits_for_just
from fcc.codes.code import AnyCode, LongCode
from fcc.codes.kinds.weight_code import WeightCode
from fcc.codes.priors import Prior
from fcc.estimation.by_aim import Aim, Draws, no_errors
from fcc.estimation.by_hits import MOST_HITS, fewest_hits, frames_by_hits, hit_stream, weigh_each
from fcc.estimation.by_weight.exact import exact_rates
from fcc.estimation.coded_source import CodedSource, Exact, ExactJob
from fcc.estimation.long_frames import ROUND_BITS, Integers, Simulation, States, outcomes_of
from fcc.estimation.results import ExactSums, Outcomes, Weighed

_MOST_HITS_ON_CURVE = 16  # in a mean frame. Noisier levels are too slow for a mere curve.
_NANOSECONDS_AT_ONCE = 2e8
_MOST_FRAMES_AT_ONCE = 1 << 16
_HIT_FRAMES_AT_ONCE = 1 << 12  # It is part of the random stream.
_AS_ZEROS = Symbols(raises_0=False, drops_1=True)


@dataclass(eq=False)
class LongSource(CodedSource):
    code: LongCode
    prior: Prior

    def __post_init__(self) -> None:
        self.n, self.round_bits = self.code.n, ROUND_BITS

    @classmethod
    def of(cls, code: AnyCode, prior: Prior) -> Self:
        return cls(cast(LongCode, code), prior)

    @abstractmethod
    def decode(
        self, decoder: str, level: Level, limits: States, states: States, sent: Integers
    ) -> tuple[Integers, Integers]:
        """The weights that are decoded, and the bit errors. `limits` gives the numbers of hits."""

    @abstractmethod
    def safe_hits(self, decoder: str, level: Level) -> int:
        """A frame with at most so many is surely decoded rightly. It may be −1."""

    @abstractmethod
    def decodable_weights(self, decoder: str, level: Level, hits: int) -> tuple[Integers, Integers]:
        """For each weight sent, the least and the greatest that so many hits can lead to."""

    def frames_at_once(self, decoder: str, level: Level) -> int:
        """As many as take a fraction of a second, so that a run can stop between them."""
        frames = _NANOSECONDS_AT_ONCE / self.frame_costs(decoder, level)[0]
        return min(int(frames) + 1, _MOST_FRAMES_AT_ONCE)

    @cached_property
    def _cross_distance(self) -> int | None:
        return self.code.cross_distance(self.prior.function)

    def weigh_by_hits(self, decoder: str, level: Level, seed: int, batch: int) -> Weighed:
        random = hit_stream(decoder, level, seed, self.n, batch)
        lowest = self.safe_hits(decoder, level) + 1
        firsts = [lowest, fewest_hits(self._cross_distance, level.symbols)]
        frames = frames_by_hits(self.frames_in(batch), self.n, lowest, firsts, evenly=0.5)
        draw = partial(self._draw_those_at_risk, decoder, level, random)
        return weigh_each(draw, self.prior, frames, _HIT_FRAMES_AT_ONCE, random)

    def _draw_those_at_risk(
        self,
        decoder: str,
        level: Level,
        random: np.random.Generator,
        hits: int,
        aim: Aim,
        count: int,
    ) -> Draws:
        """Send only the weights from which another value is within reach, however rare they are."""
        if not aim.at_values:
            return self.draw_with_hits(decoder, level, random, hits, aim, count)
        # The last number of hits also stands for all greater ones.
        least, greatest = self.decodable_weights(
            decoder, level, hits if hits < MOST_HITS else self.n
        )
        changes = np.append(0, np.diff(self.prior.ranks) != 0).cumsum()
        at_risk = aim.shares * (changes[least] != changes[greatest])
        if not (chance := float(at_risk.sum())):
            return no_errors(count)
        aim = aim._replace(shares=at_risk / chance)
        draws = self.draw_with_hits(decoder, level, random, hits, aim, count)
        return draws._replace(scale=draws.scale * chance)

    def draw_with_hits(
        self,
        decoder: str,
        level: Level,
        random: np.random.Generator,
        hits: int,
        aim: Aim,
        count: int,
    ) -> Draws:
        """Plain frames with just so many hits."""
        keeps_the_value = hits < fewest_hits(self._cross_distance, level.symbols)
        if aim.at_values and (
            self._cross_distance is None or (keeps_the_value and decoder != "hard-map")
        ):
            return no_errors(count)
        sent, ranks = random.choice(self.k + 1, count, p=aim.shares), self.prior.ranks
        states = random.integers(2**64, size=count, dtype=np.uint64)
        decoded, bit_errors = self.decode(decoder, level, limits_for_just(hits), states, sent)
        is_wrong = ranks[sent] != ranks[decoded] if aim.at_values else bit_errors > 0
        return Draws(1, is_wrong * 1.0, bit_errors)

    def uncoded_jobs(
        self, channel: Channel, asked: Sequence[Level], curve: Sequence[Level]
    ) -> Iterator[ExactJob]:
        bare = WeightCode(("",) * (self.k + 1))
        # With no parity, `hard` takes each erasure for a 0.
        symbols = _AS_ZEROS if channel.symbols.erases else channel.symbols
        quiet = (level for level in curve if self.k * level.hit_chance <= _MOST_HITS_ON_CURVE)
        for level in (*asked, *quiet):
            compute = partial(exact_at, bare, self.prior, "hard", symbols, level.hit_chance)
            yield ExactJob("hard", level.value, compute)

    @classmethod
    def simulate(
        cls, jobs: Sequence[tuple[Self, str]], level: Level, seed: int, rounds: range, singly: bool
    ) -> Outcomes:
        n, found = jobs[0][0].n, []
        key, limits = frame_key(level, seed, n), hit_limits(n, level.hit_chance)
        for job, (source, decoder) in enumerate(jobs):
            safe = source.safe_hits(decoder, level)
            simulation = Simulation(
                source.prior,
                key,
                unsafe_below=limits[safe] if safe >= 0 else np.uint64(2**64 - 1),
                decode=partial(source.decode, decoder, level, limits),
                frames_at_once=source.frames_at_once(decoder, level),
            )
            found.append(outcomes_of(job, simulation, rounds, singly))
        return Outcomes(*map(np.concatenate, zip(*found, strict=True)))


def exact_at(code: WeightCode, prior: Prior, decoder: str, symbols: Symbols, p: float) -> Exact:
    return {
        decoder: ExactSums(np.array([np.nan]), exact_rates(code, prior, decoder, symbols, p)[None])
    }
