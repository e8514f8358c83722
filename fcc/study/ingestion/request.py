"""What an ingest is asked to do, checked before any work starts."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from fcc.channels import CHANNELS
from fcc.channels.channel import Channel, DiscreteChannel, channel_named
from fcc.channels.levels import Level, snr_level
from fcc.channels.probabilities import parse_p
from fcc.channels.snr import SNR_TYPES, parse_snr, snr_point
from fcc.choices import parse_choice
from fcc.codes.limits import check_whole
from fcc.errors import InputError, amount
from fcc.estimation.batches import frames_in_first
from fcc.study.ingestion import parsing
from fcc.study.ingestion.stopping import StoppingRule, stopping_rule

MAX_TOTAL_FRAMES = 10**15
MAX_KEPT_FRAMES = 10**9
MAX_CODES = 25_000
MAX_POINTS = 10**6


@dataclass(frozen=True)
class Request:
    """How to evaluate codes, whichever they are."""

    channel: Channel
    values: list[Decimal] | list[float]  # of --snr or --p
    snr_type: str
    decoders: list[str]
    method: str
    precision: float | None
    frames: int | None
    errors: int | None
    max_frames: int | None
    keep_frames: int
    seed: int

    def levels(self, k: int, n: int) -> list[Level]:
        name = self.channel.name
        if isinstance(self.channel, DiscreteChannel):
            return [Level(name, float(value)) for value in self.values]
        return sorted({snr_level(name, snr_point(db, self.snr_type, k, n)) for db in self.values})

    def rule(self, k: int) -> StoppingRule:
        if self.precision:
            return StoppingRule(1, 1, 0)
        return stopping_rule(k, self.method, self.frames, self.errors, self.max_frames)

    def check_size(self, codes: int, k: int) -> None:
        """Refuse what could not end, or could not fit on a disk."""
        points, rule = codes * len(self.values) * len(self.decoders), self.rule(k)
        if codes > MAX_CODES:
            raise InputError(
                f"That selects {amount(codes)} codes, and the limit is {MAX_CODES:,}. "
                "Use --select pareto, or give group numbers."
            )
        if points > MAX_POINTS:
            raise InputError(
                f"That makes {amount(points)} points, and the limit is {MAX_POINTS:,}. "
                "Take fewer codes, levels or decoders."
            )
        kept = points * min(self.keep_frames, frames_in_first(rule.most, k))
        if kept > MAX_KEPT_FRAMES and self.method != "importance":
            raise InputError(
                f"--keep-frames could keep {amount(kept)} single frames, and the limit is "
                f"{MAX_KEPT_FRAMES:,}. Lower it or --frames; every frame is counted anyway."
            )
        if (total := points * frames_in_first(rule.least, k)) > MAX_TOTAL_FRAMES:
            raise InputError(
                f"That takes {amount(total)} frames, and the limit is {amount(MAX_TOTAL_FRAMES)}. "
                "Lower --frames, or use --method importance for rare errors."
            )


def parse_request(flags: Mapping[str, Any]) -> Request:
    """`flags` has the arguments of `ingest`, by name."""
    channel = channel_named(parse_choice("--channel", flags["channel"], CHANNELS))
    method = parse_choice("--method", flags["method"], parsing.METHODS)
    snr_type = parse_choice("--snr-type", flags["snr_type"], SNR_TYPES)
    request = Request(
        channel=channel,
        values=_parse_levels(channel, flags["snr"], snr_type, flags["p"]),
        snr_type=snr_type,
        decoders=parsing.parse_decoders(flags["decoder"], method, channel),
        method=method,
        precision=parsing.parse_precision(flags["precision"]),
        frames=parsing.parse_count("--frames", flags["frames"]),
        errors=parsing.parse_count("--errors", flags["errors"]),
        max_frames=parsing.parse_count("--max-frames", flags["max_frames"]),
        keep_frames=parsing.parse_keep_frames(flags["keep_frames"]),
        seed=check_whole("--seed", flags["seed"], 0, 2**63 - 1),
    )
    if request.precision and (request.frames or request.errors):
        raise InputError(
            "--precision decides the length of a run. Drop it, or --frames and --errors; "
            "--max-frames can cap it."
        )
    return request


def _parse_levels(channel: Channel, snr: Any, snr_type: str, p: Any) -> list[Decimal] | list[float]:
    given = {"--snr": snr is not None, "--snr-type": snr_type != "ebn0", "--p": p is not None}
    for flag in (flag for flag in given if given[flag] and not flag.startswith(channel.flag)):
        takers = [name for name in CHANNELS if flag.startswith(channel_named(name).flag)]
        raise InputError(
            f"{flag} does not fit --channel {channel.name}, which takes {channel.flag}. "
            f"{flag} is for {', '.join(takers)}."
        )
    if isinstance(channel, DiscreteChannel):
        return parse_p(channel.default_levels if p is None else p, channel.name, channel.greatest_p)
    return parse_snr(channel.default_levels if snr is None else snr)
