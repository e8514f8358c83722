"""The codes that `--baselines` adds: the shortest that protect the whole message as well."""

import logging

import numpy as np

from fcc.codes.code import Code
from fcc.codes.function import AnyFunction
from fcc.codes.limits import MAX_LENGTH
from fcc.codes.metrics import Space
from fcc.codes.priors import Prior
from fcc.store.inventory import errors_corrected, stored_baseline
from fcc.store.recorder import Recorder
from fcc.study.designing.whole_message import identity_case, whole_message
from fcc.study.ingestion.catalogue import store_codes
from fcc.study.ingestion.selection import Family, families

_SECONDS = 5


def baseline_families(chosen: list[Family], t: int | None, recorder: Recorder) -> list[Family]:
    """With no `t`, for each that the chosen codes achieve."""
    ids: dict[Prior, set[int]] = {}
    for prior in dict.fromkeys(family.prior for family in chosen):
        own = np.concatenate([family.code_ids for family in chosen if family.prior is prior])
        for errors in [t] if t else errors_corrected(recorder.path, own):
            if (code_id := _baseline(prior.function, errors, recorder)) not in (
                None,
                *own.tolist(),
            ):
                ids.setdefault(prior, set()).add(code_id or 0)
    return [
        family
        for prior, found in ids.items()
        for family in families(prior, np.array(sorted(found), np.int64), recorder.path)
    ]


def _baseline(function: AnyFunction, t: int, recorder: Recorder) -> int | None:
    # A search that ends by the clock may end elsewhere next time, so its first answer stands.
    if (stored := stored_baseline(recorder.path, function, t)) is not None:
        return stored
    k, best = function.k, whole_message(Space(), function.k, t, _SECONDS).parities
    if best is None:
        logging.getLogger("fcc").warning(
            "No baseline for k = %d and t = %d was found within %d bits.", k, t, MAX_LENGTH
        )
        return None
    code = identity_case(Space(), k, t).verified_code(best.digits)
    named = Code(code.codewords or (), f"whole message ({code.n},{k})")
    return int(store_codes(function, [named], "baseline", recorder)[0])
