"""The levels of the discrete channels, as users write them."""

import math
from collections.abc import Iterable
from typing import TypeAlias

from fcc.channels.snr import MAX_POINTS
from fcc.errors import InputError, quoted

ChanceSpec: TypeAlias = str | float | Iterable[float]

LEAST_P = 1e-100
_FORMS = "Give probabilities as 0.01, 0.01,0.1 or 1e-4:0.2 (1, 2 and 5 in each decade)."


def parse_p(spec: ChanceSpec, channel: str, greatest: float) -> list[float]:
    """The values of `--p`, ascending.

    >>> parse_p("0.3,0.01:0.1", "bsc", 0.5)
    [0.01, 0.02, 0.05, 0.1, 0.3]
    """
    is_list = isinstance(spec, Iterable) and not isinstance(spec, str)
    text = ",".join(map(str, spec)) if is_list else str(spec)  # type: ignore[arg-type]
    values: set[float] = set()
    for part in text.split(","):
        try:
            ends = [float(f"{float(end.replace('−', '-')):.12g}") for end in part.split(":")]
        except ValueError:
            ends = []
        if len(ends) not in (1, 2):
            raise InputError(f"--p {quoted(text)} is not a list or range of numbers. {_FORMS}")
        if not all(LEAST_P <= end <= greatest and end < 1 for end in ends):
            top = f"at most {greatest:g}" if greatest < 1 else "below 1"
            raise InputError(
                f"--p {quoted(text)} is out of range. On {channel}, p is at least {LEAST_P:g} "
                f"and {top}."
            )
        if not (found := _round_values(*ends) if len(ends) == 2 else ends):
            raise InputError(f"--p {quoted(part)} has no 1, 2 or 5 from low to high. {_FORMS}")
        values.update(found)
    if len(values) > MAX_POINTS:
        raise InputError(f"--p has more points than the limit of {MAX_POINTS:,}. Give fewer.")
    return sorted(values)


def _round_values(low: float, high: float) -> list[float]:
    decades = range(math.floor(math.log10(low)) - 1, 0)
    steps = (float(f"{lead}e{decade}") for decade in decades for lead in (1, 2, 5))
    return [step for step in steps if low <= step <= high]
