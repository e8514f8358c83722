"""Compare two sums of probabilities that agree in their leading terms."""

import numpy as np
from numpy.typing import NDArray

from fcc.compiling.kernels import inlined

_ONE_ORDER = 3.7e-7  # No round p gives this ratio, so rounding cannot part two equal terms.


@inlined
def sum_is_positive(terms: NDArray[np.float64], rounding: float) -> bool:
    """Add signed terms an order of size at a time, from the largest. It overwrites them.

    An order that cancels to within `rounding` counts as exactly zero. At p = 1e-12, its rounding
    error would otherwise hide the next order, which decides.
    """
    while True:
        largest = 0.0
        for term in terms:
            largest = max(largest, abs(term))
        if largest == 0:
            return False
        lead, size, rest = 0.0, 0.0, 0.0
        for place in range(len(terms)):
            if abs(terms[place]) > _ONE_ORDER * largest:
                lead, size = lead + terms[place], size + abs(terms[place])
                terms[place] = 0
            rest += terms[place]
        if abs(lead) > rounding * size:
            return bool(lead + rest > rounding * size)
