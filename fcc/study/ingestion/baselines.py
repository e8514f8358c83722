"""The codes that `--baselines` adds: the shortest that protect the whole message as well."""

import logging

import numpy as np

from fcc.codes.code import Code
from fcc.codes.families import shortest_bch, standard_code
from fcc.codes.function import AnyFunction
from fcc.codes.limits import MAX_LENGTH
from fcc.codes.metrics import Space
from fcc.decoding.names import misfit
from fcc.errors import InputError
from fcc.store.inventory import errors_corrected, stored_baseline
from fcc.store.recorder import Recorder
from fcc.study.designing.whole_message import identity_case, whole_message
from fcc.study.ingestion.catalogue import store_codes
from fcc.study.ingestion.plan import Plan
from fcc.study.ingestion.selection import Family, families

_SECONDS = 5


def baseline_families(
    chosen: list[Family], t: int | None, plan: Plan, recorder: Recorder
) -> list[Family]:
    """With no `t`, for each that the chosen codes achieve."""
    found = []
    for prior in dict.fromkeys(family.prior for family in chosen):
        own = np.concatenate([family.code_ids for family in chosen if family.prior is prior])
        errors = [t] if t else errors_corrected(recorder.path, own)
        ids = {_baseline(prior.function, each, plan, recorder) for each in errors}
        others = sorted(each for each in ids if each is not None and each not in own)
        found += families(prior, np.array(others, np.int64), recorder.path)
    return found


def _baseline(function: AnyFunction, t: int, plan: Plan, recorder: Recorder) -> int | None:
    if function.values is None:
        return _bch_baseline(function, t, plan, recorder)
    # A search that ends by the clock may end elsewhere next time, so its first answer stands.
    if (stored := stored_baseline(recorder.path, function, t)) is not None:
        return stored
    k, best = function.k, whole_message(Space(), function.k, 2 * t + 1, seconds=_SECONDS).parities
    if best is None:
        logging.getLogger("fcc").warning(
            "No baseline for k = %d and t = %d was found within %d bits.", k, t, MAX_LENGTH
        )
        return None
    code = identity_case(Space(), k, 2 * t + 1).verified_code(best.digits)
    named = Code(code.codewords or (), f"whole message ({code.n},{k})")
    return int(store_codes(function, [named], "baseline", recorder)[0])


def _bch_baseline(function: AnyFunction, t: int, plan: Plan, recorder: Recorder) -> int | None:
    log, name = logging.getLogger("fcc"), shortest_bch(function.k, t)
    try:
        code = standard_code(name)[0]
    except InputError as error:
        log.warning("Left out the baseline %s. %s", name, error)
        return None
    problems = {
        each: problem for each in plan.decoders if (problem := misfit(code, each, plan.channel))
    }
    for decoder, problem in problems.items():
        log.warning("Left out the baseline under %s: %s", decoder, problem)
    if len(problems) == len(plan.decoders):
        return None
    return int(store_codes(function, [code], "baseline", recorder)[0])
