"""Which codes an ingest evaluates."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Code, Words, to_words
from fcc.codes.function import Function
from fcc.errors import InputError, quoted
from fcc.search.enumeration.front import spaced
from fcc.store.code_rows import code_ids
from fcc.store.inventory import stored_code_ids, stored_codes
from fcc.store.recorder import Recorder
from fcc.study.ingestion.catalogue import Catalogue, store_codes
from fcc.study.ingestion.parsing import Selection
from fcc.study.ingestion.plan import Plan

_DEFAULT_GROUPS = 64
_DEFAULT_FRONT_POINTS = 16


@dataclass(frozen=True, eq=False)
class Family:
    """Stored codes of one function and length, which can share their noise."""

    function: Function
    n: int
    code_ids: NDArray[np.int64]
    names: list[str]
    words: Words  # (codes, messages)


def needs_groups(select: Selection) -> bool:
    return select not in (None, "pareto", "none")


def selected_ids(
    found: Catalogue,
    select: Selection,
    function: Function,
    t: int,
    path: Path,
    plan: Plan,
) -> NDArray[np.int64]:
    groups = found.groups
    if select == "none":
        return found.front[:0]
    if select == "pareto":
        return found.front
    if groups is None or (select is None and len(groups.code_ids) > _DEFAULT_GROUPS):
        return found.front[spaced(len(found.front), _DEFAULT_FRONT_POINTS)]
    if select == "leaders":
        return groups.code_ids[groups.is_chain_leader]
    if select == "all":
        plan.check_size(groups.code_count, function.k)
        return stored_code_ids(path, function, t, "enumerated")
    if isinstance(select, list):
        if unknown := [number for number in select if not 1 <= number <= len(groups.code_ids)]:
            raise InputError(
                f"There is no group {unknown[0]}. Select from 1 to {len(groups.code_ids):,}."
            )
        return groups.code_ids[[number - 1 for number in select]]
    return groups.code_ids


def families(function: Function, ids: NDArray[np.int64], path: Path) -> list[Family]:
    stored = stored_codes(path, ids)
    found = []
    for n, members in groupby(
        sorted(ids.tolist(), key=lambda i: stored[i][1]), lambda i: stored[i][1]
    ):
        chosen = list(members)
        words = np.array([stored[code_id][2] for code_id in chosen])
        found.append(Family(function, n, np.array(chosen), [stored[i][0] for i in chosen], words))
    return found


def store_users_codes(
    function: Function, codes: Sequence[Code], recorder: Recorder
) -> list[Family]:
    found = []
    for n in sorted({code.n for code in codes}):
        names = [code.name for code in codes if code.n == n]
        words = np.array([to_words(code.codewords) for code in codes if code.n == n])
        [family] = families(
            function, store_codes(function, n, words, names, "user", recorder), recorder.path
        )
        stored_names = dict(zip(family.code_ids.tolist(), family.names, strict=True))
        for name, code_id in zip(names, code_ids(function, n, words).tolist(), strict=True):
            if stored_names[code_id] != name:
                logging.getLogger("fcc").warning(
                    "%s has the codewords of %s, and keeps that name.",
                    quoted(name),
                    quoted(stored_names[code_id]),
                )
        found.append(family)
    return found
