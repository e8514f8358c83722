"""How many of a fixed list of design cases are settled, and in what time."""

import time

import fcc

SECONDS = 30
CASES = [
    *(("identity", k, t, {}) for k in (5, 6, 7, 8, 10) for t in (2, 3)),
    ("identity", 6, 4, {}),
    *(("weight", k, t, {}) for k, t in ((8, 4), (8, 12), (10, 15), (12, 5), (12, 7), (12, 8))),
    *(("weight", 1000, t, {}) for t in range(1, 9)),
    *(("weight-distribution:3", 1000, t, {}) for t in (2, 3, 4)),
    ("weight-mod:5", 10_000, 3, {}),
    ("majority", 10_000, 5, {}),
    ("sum", 3, 2, {"q": 16}),
    ("identity", 7, 1, {"q": 3}),
    ("lee-weight", 4, 3, {"q": 5, "metric": "lee"}),
    ("sum", 4, 2, {"q": 8, "metric": "lee"}),
    ("identity", 5, 2, {"q": 5, "metric": "lee"}),
    ("weight", 6, 3, {"metric": "symbol-pair"}),
    ("parity", 9, 2, {"data_distance": 3}),
    ("runs", 8, 1, {"metric": "insdel"}),
    ("weight", 8, 2, {"encoder": "linear"}),
    ("weight", 5, 1, {"encoder": "any"}),
    ("weight", 12, 2, {"metric": "symbol-pair"}),
    ("weight", 12, 3, {"metric": "symbol-pair"}),
    ("identity", 12, 2, {"metric": "b-symbol:3"}),
]

times = []
for function, k, t, space in CASES:
    began = time.perf_counter()
    found = fcc.design(function, k, t, **space, time_limit=SECONDS)
    seconds = time.perf_counter() - began
    times += [seconds] * found.optimal
    span = found.redundancy if found.optimal else f"{found.lower_bound} to {found.redundancy}"
    print(f"{seconds:5.1f} s  {function}, k = {k}, t = {t} {space or ''}: {span}", flush=True)
print(
    f"{len(times)} of {len(CASES)} settled within {SECONDS} s each, in {sum(times):.0f} s in all."
)
