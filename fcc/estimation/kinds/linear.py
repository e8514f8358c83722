"""Long linear codes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fcc.channels.channel import Channel
from fcc.channels.levels import Level
from fcc.codes.linear import LinearCode
from fcc.codes.priors import Prior, Reals
from fcc.estimation.importance import linear_soft
from fcc.estimation.importance.by_aim import Aim, Draws, no_errors, random_stream
from fcc.estimation.importance.by_hits import fewest_hits, frames_by_hits, hit_stream
from fcc.estimation.importance.linear_hard import draw_ambiguous, erased_codewords, weigh_flips
from fcc.estimation.kinds.coded_source import ExactJob, Frames
from fcc.estimation.kinds.long_source import LongSource
from fcc.estimation.monte_carlo.linear import decode
from fcc.estimation.monte_carlo.long_frames import Integers, States
from fcc.estimation.results import Weighed, WeightSums


@dataclass(eq=False)
class LinearSource(LongSource):
    code: LinearCode
    prior: Prior

    def __post_init__(self) -> None:
        self.n = self.code.n

    def default_frames(self, decoder: str) -> Frames:
        return (
            Frames(10_000, 10**6, 10_000) if decoder == "soft" else Frames(100_000, 10**7, 20_000)
        )

    def has_exact_rates(self, decoder: str, level: Level) -> bool:
        return False

    def exact_jobs(
        self, channel: Channel, decoders: Sequence[str], levels: Sequence[Level]
    ) -> Iterator[ExactJob]:
        return iter(())

    def spectra(self) -> Mapping[str, Reals]:
        return linear_soft.spectra(self.code, self.prior)

    def decode(
        self, decoder: str, level: Level, limits: States, states: States, sent: Integers
    ) -> tuple[Integers, Integers]:
        return decode(self.code, decoder, level, limits, states, sent)

    def safe_hits(self, decoder: str, level: Level) -> int:
        return 0 if decoder == "soft" else fewest_hits(self.code.min_distance, level.symbols) - 1

    def weigh(self, decoder: str, level: Level, seed: int, batch: int) -> list[WeightSums]:
        random = random_stream(f"linear {level.channel} {seed} {self.n} {level.value!r} {batch}")
        return linear_soft.weigh_soft(self.code, self.prior, level, self.frames_in(batch), random)

    def weigh_by_hits(self, decoder: str, level: Level, seed: int, batch: int) -> Weighed:
        if level.symbols.erases:
            return super().weigh_by_hits(decoder, level, seed, batch)
        random, first = (
            hit_stream(decoder, level, seed, self.n, batch),
            self.safe_hits(decoder, level) + 1,
        )
        return {
            hits: weigh_flips(self.code, self.prior, level, hits, frames, random)
            for hits, frames in frames_by_hits(
                self.frames_in(batch), self.n, first, [first]
            ).items()
        }

    def draw_with_hits(
        self,
        decoder: str,
        level: Level,
        random: np.random.Generator,
        hits: int,
        aim: Aim,
        count: int,
    ) -> Draws:
        """For erasures. The message of zeros is the lowest, so it wins every tie."""
        covering = erased_codewords(self.code, hits)
        if not aim.shares[1:].any() or (covering is not None and not covering.any()):
            return no_errors(count)
        if covering is None:
            return super().draw_with_hits(decoder, level, random, hits, aim, count)
        return draw_ambiguous(self.code, self.prior, covering, random, aim, count)

    def frame_costs(self, decoder: str, level: Level) -> tuple[float, float]:
        hits, checks = self.n * level.hit_chance, self.n - self.k
        if decoder != "soft":
            return 3 + hits * (20 + self.k * level.symbols.erases / 4), 300
        searching = 2.0 ** min(checks, 4 * hits)
        return 3 + min(hits, 1) * 300 + hits * self.n * 4 + searching, 60 * self.n + 2.0 ** (
            checks - 6
        )
