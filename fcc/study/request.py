"""What an ingest is asked to do, checked before any work starts."""

from dataclasses import dataclass
from decimal import Decimal

from fcc.channel.batches import frames_in_first
from fcc.channel.snr import Snr, snr_point
from fcc.errors import InputError, amount
from fcc.study.stopping import StoppingRule, stopping_rule

MAX_TOTAL_FRAMES = 10**15
MAX_KEPT_FRAMES = 10**9
MAX_CODES = 25_000
MAX_POINTS = 10**6


@dataclass(frozen=True)
class Request:
    """How to evaluate codes, whichever they are."""

    decibels: list[Decimal]
    snr_type: str
    decoders: list[str]
    method: str
    frames: int | None
    errors: int | None
    max_frames: int | None
    keep_frames: int
    seed: int

    def snrs(self, k: int, n: int) -> list[Snr]:
        return sorted({snr_point(value, self.snr_type, k, n) for value in self.decibels})

    def rule(self, k: int) -> StoppingRule:
        return stopping_rule(k, self.method, self.frames, self.errors, self.max_frames)

    def check_size(self, codes: int, k: int) -> None:
        """Refuse what could not end, or could not fit on a disk."""
        points, rule = codes * len(self.decibels) * len(self.decoders), self.rule(k)
        if codes > MAX_CODES:
            raise InputError(
                f"That selects {amount(codes)} codes, and the limit is {MAX_CODES:,}. "
                "Use --select pareto, or give group numbers."
            )
        if points > MAX_POINTS:
            raise InputError(
                f"That makes {amount(points)} points, and the limit is {MAX_POINTS:,}. "
                "Take fewer codes, SNRs or decoders."
            )
        kept = points * min(self.keep_frames, frames_in_first(rule.most, k))
        if kept > MAX_KEPT_FRAMES and self.method == "monte-carlo":
            raise InputError(
                f"--keep-frames could keep {amount(kept)} single frames, and the limit is "
                f"{MAX_KEPT_FRAMES:,}. Lower it or --frames; every frame is counted anyway."
            )
        if (total := points * frames_in_first(rule.least, k)) > MAX_TOTAL_FRAMES:
            raise InputError(
                f"That takes {amount(total)} frames, and the limit is {amount(MAX_TOTAL_FRAMES)}. "
                "Lower --frames, or use --method importance for rare errors."
            )
