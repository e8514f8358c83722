"""All the claims, in the order of the paper."""

from fcc.paper.evidence import Evidence
from fcc.paper.performance import performance_claims
from fcc.paper.tables import table_claims
from fcc.paper.theory import theory_claims
from fcc.paper.verdicts import Claim
from fcc.store.connection import Connection


def judge_claims(connection: Connection) -> list[Claim]:
    evidence = Evidence(connection)
    return [*theory_claims(evidence), *table_claims(evidence), *performance_claims(evidence)]
