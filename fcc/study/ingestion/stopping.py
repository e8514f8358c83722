"""When a point has frames enough."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fcc.errors import InputError
from fcc.estimation.batches import batches_for
from fcc.estimation.kinds.coded_source import Frames

_DEFAULT_ERRORS = 1000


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


def stopping_rule(
    defaults: Frames,
    round_bits: int,
    method: str,
    frames: int | None,
    errors: int | None,
    max_frames: int | None,
) -> StoppingRule:
    least, most, weighed = defaults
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
        return StoppingRule(
            batches_for(frames or weighed, round_bits),
            batches_for(frames or weighed, round_bits),
            0,
        )
    most = max_frames or most
    return StoppingRule(
        batches_for(min(least, most), round_bits),
        batches_for(most, round_bits),
        errors or _DEFAULT_ERRORS,
    )
