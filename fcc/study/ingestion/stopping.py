"""When a point has frames enough."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fcc.errors import InputError
from fcc.estimation.batches import batches_for

_DEFAULT_ERRORS = 1000
# From each k on: the least and the most frames of a point, and the frames of importance sampling.
# A frame of a larger code costs more to decode and to store.
_DEFAULT_FRAMES = {
    1: (10**6, 10**8, 200_000),
    5: (10**6, 3 * 10**7, 100_000),
    6: (500_000, 10**7, 100_000),
    7: (200_000, 5 * 10**6, 50_000),
    8: (100_000, 2 * 10**6, 50_000),
    9: (50_000, 10**6, 30_000),
    10: (30_000, 500_000, 20_000),
    11: (20_000, 200_000, 10_000),
    12: (10_000, 100_000, 10_000),
}


@dataclass(frozen=True)
class StoppingRule:
    """Run `least` batches, then go on until `errors` function errors, or `most` batches."""

    least: int
    most: int
    errors: int
    purpose: str = "frames"  # of a fixed number of batches

    def is_met(self, batches: NDArray[np.int64], errors: NDArray[np.int64]) -> NDArray[np.bool_]:
        return (batches >= self.most) | ((batches >= self.least) & (errors >= self.errors))

    def reason(self, errors: int) -> str:
        if self.errors == 0:
            return self.purpose
        return "errors" if errors >= self.errors else "max_frames"


def default_frames(k: int) -> tuple[int, int, int]:
    return _DEFAULT_FRAMES[max(start for start in _DEFAULT_FRAMES if start <= k)]


def stopping_rule(
    k: int, method: str, frames: int | None, errors: int | None, max_frames: int | None
) -> StoppingRule:
    least, most, weighed = default_frames(k)
    if method == "importance" and (errors or max_frames):
        raise InputError(
            "--errors and --max-frames do not apply to --method importance, where nearly every "
            "frame is an error. Use --frames."
        )
    if frames and (errors or max_frames):
        raise InputError(
            "--frames fixes the length of a run. Drop it, or --errors and --max-frames."
        )
    if frames or method == "importance":
        return StoppingRule(batches_for(frames or weighed, k), batches_for(frames or weighed, k), 0)
    most = max_frames or most
    return StoppingRule(
        batches_for(min(least, most), k), batches_for(most, k), errors or _DEFAULT_ERRORS
    )
