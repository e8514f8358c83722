"""Do parities of one length meet the demands? A SAT solver decides, a short turn at a time."""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np

from fcc.search.design.demands import Demands
from fcc.search.design.race import Attempt

_CONFLICTS_PER_TURN = 1000
_CLAUSE_VISITS_PER_TURN = 3 * 10**7
_CLAUSES_PER_TURN = 50_000
_MAX_DIFFERENCE_BITS = 1_000_000


def fits(demands: Demands, redundancy: int) -> bool:
    flags = np.count_nonzero(demands.required) // 2 * redundancy * demands.space.reach
    return bool(flags * (demands.space.q - 1) <= _MAX_DIFFERENCE_BITS)


def attempt(demands: Demands, redundancy: int) -> Attempt:
    from pysat import solvers

    from fcc.search.design.solvers.clauses import Encoding

    if not redundancy:
        nothing = np.zeros((len(demands), 0), np.uint8)
        return nothing if demands.is_met_by(nothing) else None
    encoding, count = Encoding(demands, redundancy), 0
    clauses = encoding.clauses()
    name = "cadical195" if hasattr(solvers, "Cadical195") else "cadical153"
    # On the main thread, PySAT takes over Ctrl-C and jumps out of its C++ code, in encoders too.
    with solvers.Solver(name=name) as solver, ThreadPoolExecutor(1) as helper:
        while more := helper.submit(lambda: list(islice(clauses, _CLAUSES_PER_TURN))).result():
            solver.append_formula(more)
            count += len(more)
            if len(more) == _CLAUSES_PER_TURN:
                yield
        while True:
            solver.conf_budget(min(_CONFLICTS_PER_TURN, 20 + _CLAUSE_VISITS_PER_TURN // count))
            satisfiable = helper.submit(solver.solve_limited).result()
            if satisfiable is not None:
                break
            yield
        return encoding.parities(solver.get_model()) if satisfiable else None
