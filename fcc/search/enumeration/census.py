"""How many optimal codes a function has: by formula where there is one, or else by enumeration."""

from fcc.codes.function import Function, lone_message
from fcc.codes.limits import check_errors_corrected
from fcc.errors import InputError
from fcc.search.design.redundancy import settle
from fcc.search.enumeration.counting import Counts, code_count, single_error_counts
from fcc.search.enumeration.optimal import TooManyCodesError, enumerate_optimal


def count_codes(function: Function, t: int) -> Counts:
    t, has_formula = check_errors_corrected(t, function.k), lone_message(function) is not None
    if has_formula and t == 1:
        return single_error_counts(function.k)
    try:
        found = enumerate_optimal(function, t, settle(function, t))
    except TooManyCodesError as error:
        if has_formula:
            return Counts(code_count(function.k, t), None, None, None)
        raise InputError(f"{error}, and no formula counts them. `fcc design` finds one.") from None
    return Counts(
        found.code_count, len(found.representatives), int(found.chain_leaders().sum()), None
    )
