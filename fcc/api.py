"""The public functions that join parts which do not know each other."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fcc.codes.code import Code, to_code
from fcc.codes.limits import check_errors_corrected
from fcc.errors import InputError
from fcc.files import function_specs
from fcc.files.function_specs import FunctionSpec
from fcc.store.location import StorePath, refuse_to_overwrite, store_path
from fcc.store.querying import query_frame

if TYPE_CHECKING:
    import polars as pl

    from fcc.search.enumeration.counting import Counts


@dataclass(frozen=True)
class Group:
    """The optimal codes that share a distance matrix. `code` is the first of them."""

    number: int
    code: Code
    code_count: int
    is_chain_leader: bool


def enumerate_codes(function: FunctionSpec = "or", k: int | None = None, t: int = 1) -> list[Group]:
    """Find all the codes with the fewest parity bits, and group them. No store is used.

    >>> [(group.code_count, group.code.codewords[3]) for group in enumerate_codes("or", k=2)]
    [(8, '1101'), (4, '1111')]
    """
    from fcc.search.design.redundancy import settle
    from fcc.search.enumeration.optimal import TooManyCodesError, enumerate_optimal

    protected = function_specs.function(function, k, q=2)
    t = check_errors_corrected(t, protected.k)
    try:
        found = enumerate_optimal(protected, t, settle(protected, t))
    except TooManyCodesError as error:
        raise InputError(f"{error}. Use fcc.design to get a good one.") from None
    facts = zip(found.representative_words(), found.group_sizes, found.chain_leaders(), strict=True)
    n = protected.k + found.redundancy
    return [
        Group(number, to_code(words, n, f"group {number}"), int(size), bool(leads))
        for number, (words, size, leads) in enumerate(facts, 1)
    ]


def query(sql: str, parameters: Sequence[object] = (), *, db: StorePath = None) -> "pl.DataFrame":
    """Run a read-only query on the store. Each `?` in it takes the next of `parameters`."""
    return query_frame(store_path(db), sql, parameters)


def count_codes(function: FunctionSpec = "or", k: int | None = None, t: int = 1) -> "Counts":
    """Do what `fcc count` does. A count that is not known is None.

    >>> count_codes("or", k=3).codes
    432
    """
    from fcc.search.enumeration import census

    return census.count_codes(function_specs.function(function, k, q=2), t)


def write_report(
    output: str | os.PathLike[str] = "report.html",
    *,
    figures: str | os.PathLike[str] | None = None,
    function: str | None = None,
    k: int | None = None,
    where: str | None = None,
    title: str | None = None,
    db: StorePath = None,
) -> Path:
    """Do what `fcc report` does, and return the path of the page."""
    from fcc.paper.section import load_annex
    from fcc.report.building import Order, build_report
    from fcc.report.data.points import Scope

    page, folder = Path(output), None if figures is None else Path(figures)
    refuse_to_overwrite(page, store_path(db))
    build_report(store_path(db), Order(page, folder, Scope(function, k, where), title), load_annex)
    return page.absolute()
