"""The codes that `--baselines` adds: the shortest that protect the whole message as well."""

import logging

import numpy as np

from fcc.codes.code import with_messages
from fcc.codes.distances import errors_corrected
from fcc.codes.function import Function
from fcc.codes.limits import MAX_LENGTH
from fcc.codes.metrics import Space
from fcc.store.inventory import stored_baseline
from fcc.store.recorder import Recorder
from fcc.study.designing.whole_message import identity_case, whole_message
from fcc.study.ingestion.catalogue import store_codes
from fcc.study.ingestion.selection import Family, families

_SECONDS = 5


def baseline_families(chosen: list[Family], t: int | None, recorder: Recorder) -> list[Family]:
    """With no `t`, for each that the chosen codes achieve."""
    wanted = dict.fromkeys(
        (family.function, t or errors_corrected(words, family.function))
        for family in chosen
        for words in family.words[: 1 if t else None]
    )
    ids: dict[Function, set[int]] = {}
    for function, errors in wanted:
        if errors and (code_id := _baseline(function, errors, recorder)) is not None:
            ids.setdefault(function, set()).add(code_id)
    known = {code_id for family in chosen for code_id in family.code_ids.tolist()}
    return [
        family
        for function, own in ids.items()
        for family in families(function, np.array(sorted(own - known), np.int64), recorder.path)
    ]


def _baseline(function: Function, t: int, recorder: Recorder) -> int | None:
    # A search that ends by the clock may end elsewhere next time, so its first answer stands.
    if (stored := stored_baseline(recorder.path, function, t)) is not None:
        return stored
    k, best = function.k, whole_message(Space(), function.k, t, _SECONDS).parities
    if best is None:
        logging.getLogger("fcc").warning(
            "No baseline for k = %d and t = %d was found within %d bits.", k, t, MAX_LENGTH
        )
        return None
    n = identity_case(Space(), k, t).verified_code(best.digits).n
    words, name = with_messages(best.words[None], best.redundancy), f"whole message ({n},{k})"
    return int(store_codes(function, n, words, [name], "baseline", recorder)[0])
