"""What a simulation is asked, and what it gives back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channels.levels import Level
from fcc.codes.code import Words

SCORES_PER_CALL = 1 << 31


class FrameCounts(NamedTuple):
    """`frames[i]` frames of job `job[i]` went from message `sent[i]` to `decoded[i]`."""

    job: NDArray[np.int32]
    sent: NDArray[np.int32]
    decoded: NDArray[np.int32]
    frames: NDArray[np.int32]


@dataclass(frozen=True)
class Transmission:
    """Job j sends with the code `words[j]` and decodes with `decoders[j]`."""

    words: Words  # (jobs, messages)
    decoders: tuple[str, ...]
    values: NDArray[np.int32]  # (messages,): the function
    n: int
    level: Level
    seed: int
    rounds: range

    @property
    def k(self) -> int:
        return len(self.values).bit_length() - 1


class Results(NamedTuple):
    counts: NDArray[np.int32]  # (4, room): the fields of FrameCounts
    decisions: NDArray[np.int16]  # (jobs or 0, rounds, messages): each frame's, if wanted
