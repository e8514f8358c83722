"""What an ingest is asked to do, checked before any work starts."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import TypeAlias

from fcc.channel.batches import frames_in_first
from fcc.channel.decoders import DECODERS
from fcc.channel.snr import Snr, snr_point
from fcc.codes.limits import check_whole
from fcc.errors import InputError, amount, quoted
from fcc.study.stopping import StoppingRule, stopping_rule

Count: TypeAlias = int | float | str

METHODS = ("monte-carlo", "importance")
SELECTIONS = ("groups", "all", "leaders", "pareto", "none")
MAX_FRAMES = 10**13
MAX_TOTAL_FRAMES = 10**15
MAX_KEPT_FRAMES = 10**9
MAX_CODES = 25_000
MAX_POINTS = 10**6
MAX_JOBS = 1024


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


def parse_count(flag: str, value: Count | None, low: int = 1) -> int | None:
    """A count that may be written as 1e6.

    >>> parse_count("--frames", "2.5e3")
    2500
    """
    if value is None:
        return None
    try:
        number = Decimal(str(value))
        if low <= number <= MAX_FRAMES and number == int(number):
            return int(number)
    except InvalidOperation:
        pass
    raise InputError(
        f"{flag} is {quoted(value)}. Give a whole number such as 1e6, "
        f"from {low} to the limit of {amount(MAX_FRAMES)}."
    )


def parse_keep_frames(value: Count) -> int:
    if str(value).lower() == "all":
        return 2 * MAX_FRAMES
    return parse_count("--keep-frames", value, low=0) or 0


def parse_choice(flag: str, value: str, choices: Sequence[str]) -> str:
    if (choice := str(value).strip().lower()) not in choices:
        raise InputError(f"{flag} is {quoted(value)}. Choose from {', '.join(choices)}.")
    return choice


def parse_decoders(spec: str | Iterable[str] | None, method: str) -> tuple[list[str], bool]:
    """The decoders to sample, and whether a hard one was asked of importance sampling."""
    if spec is None:
        return ["soft"] if method == "importance" else ["soft", "hard"], False
    names = spec.split(",") if isinstance(spec, str) else list(spec) or [""]
    asked = {parse_choice("--decoder", name, DECODERS) for name in names}
    if method != "importance":
        return [decoder for decoder in DECODERS if decoder in asked], False
    if "soft-map" in asked:
        raise InputError("--method importance covers --decoder soft. Use monte-carlo for soft-map.")
    if "soft" not in asked:
        raise InputError(
            "The hard decoders are exact already, so they need no importance sampling: every "
            "ingest fills exact_error_rates. Use --decoder soft."
        )
    return ["soft"], len(asked) > 1


def parse_selection(spec: str | int | Iterable[int] | None) -> str | list[int] | None:
    """One of SELECTIONS, group numbers, or None for the default."""
    if spec is None:
        return None
    text = str(spec) if isinstance(spec, str | int) else ",".join(map(str, spec))
    if text.strip().lower() in SELECTIONS:
        return text.strip().lower()
    if not re.fullmatch(r"\s*\d{1,18}\s*(,\s*\d{1,18}\s*)*", text):
        raise InputError(
            f"--select is {quoted(text)}. Give {', '.join(SELECTIONS)}, or group numbers as "
            "in 17,41."
        )
    return sorted({int(number) for number in text.split(",")})


def parse_jobs(jobs: int | None) -> int:
    if jobs is not None:
        return check_whole("--jobs", jobs, 1, MAX_JOBS)
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return usable or 1
