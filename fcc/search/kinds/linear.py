"""Design for the long identity, and checking of long linear codes."""

from typing import Any

from fcc.codes import families
from fcc.codes.arrays import Digits
from fcc.codes.code import AnyCode
from fcc.codes.cyclic import bch_redundancy
from fcc.codes.kinds.linear_code import LinearCode
from fcc.codes.limits import MAX_MESSAGE_BITS
from fcc.codes.protection import Protections, greatest_distance
from fcc.errors import InputError
from fcc.search.design.bounds.quick import whole_code_bound
from fcc.search.design.race import Race
from fcc.search.design.redundancy import Case
from fcc.search.kinds.contract import AnyChecker, AnyDesigner, Stock


class Designer(AnyDesigner):
    def search(self, case: Case, race: Race) -> None:
        raise InputError(f"--k {case.k} is past the limit of {MAX_MESSAGE_BITS} for identity.")

    def verified_code(self, case: Case, found: Digits, name: str) -> None:
        return None

    def least_redundancy(self, case: Case) -> tuple[int, int]:
        distance = greatest_distance(case.protections)
        return whole_code_bound(case.space, case.k, distance).redundancy, bch_redundancy(
            case.k, distance
        )

    def stock(self, case: Case, needs_groups: bool) -> Stock:
        code: AnyCode = families.standard_code(families.shortest_bch(case.k, case.t))[0]
        [only] = code.as_sets([code], case.function)
        return Stock(
            "designed", lambda: only, lambda *_: f"took {code.name}, the shortest BCH code."
        )


class Checker(AnyChecker):
    code: LinearCode

    def has_encoder(self, encoder: str) -> bool:
        return self.code.is_systematic

    def facts(self, protections: Protections) -> dict[str, Any]:
        return super().facts(protections) | {"weight_distribution": self.code.weight_distribution}
