"""Design and checking, with one module for each kind. Each has a `Designer` and a `Checker`."""

from pkgutil import resolve_name

from fcc.codes.code import AnyCode
from fcc.codes.function import AnyFunction
from fcc.codes.metrics import Space
from fcc.search.kinds.contract import AnyChecker, AnyDesigner

_KINDS = {"table": "table", "by-weight": "by_weight", "linear": "linear", "by-value": "by_value"}


def designer_for(function: AnyFunction) -> AnyDesigner:
    found: AnyDesigner = resolve_name(f"{__name__}.{_KINDS[function.kind]}:Designer")()
    return found


def checker_for(code: AnyCode, space: Space, encoder: str) -> AnyChecker:
    checker = resolve_name(f"{__name__}.{_KINDS[code.kind]}:Checker")
    found: AnyChecker = checker(code, space, encoder)
    return found
