"""The public functions that only notebooks need."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fcc.codes.code import Code, to_code
from fcc.codes.limits import check_errors_corrected
from fcc.errors import InputError
from fcc.files import function_specs
from fcc.files.function_specs import FunctionSpec
from fcc.store.location import StorePath, store_path
from fcc.store.querying import query_frame

if TYPE_CHECKING:
    import polars as pl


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
