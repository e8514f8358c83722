"""Elementary symmetric polynomials: e_j adds up the products of every j of some numbers.

For the likelihood ratios of some symbols, that is the sum over all ways to flip j of them.
"""

import math

from fcc.codes.priors import Reals
from fcc.compiling.kernels import inlined

_HUGE = 1e300


@inlined
def log_symmetric_sums(numbers: Reals, order: int, ratios: Reals, logs: Reals) -> None:
    """Put log e_0 … log e_order into `logs`. `numbers` are positive, and at least `order` many.

    The recursion e_j ← e_j + x e_(j−1) is run on the ratios e_j / e_(j−1), which cannot overflow.
    `ratios` is room for (2, order + 1).
    """
    for row in range(2):
        ratios[row, 0] = _HUGE
        for j in range(1, order + 1):
            ratios[row, j] = 0
    for place in range(len(numbers)):
        old, new, number = ratios[place & 1], ratios[1 - (place & 1)], numbers[place]
        for j in range(min(order, place + 1)):
            new[j + 1] = (old[j + 1] + number) / (1 + number / old[j])
    logs[0] = 0
    for j in range(1, order + 1):
        logs[j] = logs[j - 1] + math.log(ratios[len(numbers) & 1, j])
